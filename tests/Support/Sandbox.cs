using System.Text.Json;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Search;
using GenoPheno.Sweeps.Workspaces;
using nietras.SeparatedValues;

namespace GenoPheno.Tests.Support;

/// <summary>A temporary folder to work in as a user would, with the default workspace inside it.</summary>
internal sealed class Sandbox : IDisposable, IPlanningLog
{
    private readonly List<Child> _children = [];
    private readonly HashSet<string> _mounts = [];

    public string Root { get; } = Directory.CreateTempSubdirectory("genopheno-").FullName;

    public Workspace Workspace => new(PathOf("results"));

    public Dictionary<string, string> Variables { get; } = [];

    public List<string> Warnings { get; } = [];

    public static List<Dictionary<string, string>> ReadCsv(string path)
    {
        using var reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(path);
        return [.. reader.Enumerate(row => reader.Header.ColNames.Zip(row[..].ToStringsArray()).ToDictionary())];
    }

    public string PathOf(string relative) => Path.Combine(Root, relative);

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    /// <summary>A shell script in bin/, which is put first on the commands' PATH.</summary>
    public string Script(string name, string commands)
    {
        Requires.Linux();
        var path = Path.Combine(Directory.CreateDirectory(PathOf("bin")).FullName, name);
        Variables["PATH"] = $"{PathOf("bin")}:{Environment.GetEnvironmentVariable("PATH")}";

        // Written by another process: a file that this one has had open may still be busy in a child that it was forking meanwhile.
        using var writer = System.Diagnostics.Process.Start(
            "sh",
            ["-c", "printf '#!/bin/sh\\n%s\\n' \"$1\" >\"$0\" && chmod +x \"$0\"", path, commands]
        );
        writer.WaitForExit();
        return path;
    }

    /// <summary>With variables that this one command alone gets.</summary>
    public Child StartWith(string[] variables, params string[] arguments) =>
        StartProgram("env", [.. variables, Repository.Command, .. arguments]);

    /// <summary>Has a folder unmounted before the sandbox is removed.</summary>
    public void UnmountAtEnd(string path) => _mounts.Add(path);

    public Child Start(params string[] arguments) => StartProgram(Repository.Command, arguments);

    public Child StartProgram(string program, IEnumerable<string> arguments, string input = "")
    {
        _children.Add(new Child(program, arguments, Root, Variables, input));
        return _children[^1];
    }

    public Task<Finished> Run(params string[] arguments) => Start(arguments).Exit();

    public async Task<JsonElement> Json(params string[] arguments) =>
        JsonElement.Parse((await Run([.. arguments, "--json"])).Expect(0).Output);

    /// <summary>Plans in this process.</summary>
    public SweepPlan Plan(string yaml, params string[] overrides) =>
        SweepPlanner.Plan(SweepFileReader.Parse(yaml, "sweep.yaml", Root, overrides), Workspace, this);

    /// <summary>Trains in this process, with no silo.</summary>
    public ExperimentResult Train(ExperimentConfig config)
    {
        new ExperimentRunner(Workspace.Create(), TimeProvider.System, _ => { }).Run(new ExperimentJob(config, 1), CancellationToken.None);
        return Workspace.Experiment(config.Id).ReadResult()!;
    }

    /// <summary>Runs a whole sweep in this process, one job after another, as its agenda hands them out. It stops nothing early.</summary>
    public SweepView Sweep(string yaml, params string[] overrides)
    {
        var (plan, workspace) = (Plan(yaml, overrides), Workspace.Create());
        var folder = workspace.Sweep(plan.Name);
        folder.Write(plan, yaml);
        var agenda = new Agenda(workspace, plan = folder.ReadPlan());
        var jobs = new Queue<Job>(plan.Experiments.Where(config => !config.IsBuilt).Select(config => new Job(config)));
        while (jobs.Count + agenda.Withheld > 0)
        {
            var next = jobs.TryDequeue(out var job) ? Execute(job, agenda) : agenda.Unproposed > 0 ? agenda.Propose() : agenda.Build([]);
            Assert.True(job is not null || next.Count > 0 || agenda.Withheld == 0, "The agenda waits for nothing.");
            next.ForEach(jobs.Enqueue);
        }

        return View(plan.Name);
    }

    public List<Dictionary<string, string>> Results(string sweep) => ReadCsv(Workspace.Sweep(sweep).Results);

    public SweepView View(string sweep) => SweepView.Read(Workspace, sweep);

    /// <summary>The attention experiments that are running and have stored at least one epoch.</summary>
    public List<ExperimentView> Training(string sweep) =>
        !Workspace.Sweep(sweep).Exists
            ? []
            :
            [
                .. View(sweep)
                    .Experiments.Where(experiment =>
                        experiment is { Status: ExperimentStatus.Running, Config.Definition: var model }
                        && model.Has(GenoPheno.Models.Abilities.Epochs)
                        && experiment.Folder.ReadMetrics().Count > 0
                    ),
            ];

    private List<Job> Execute(Job job, Agenda agenda)
    {
        try
        {
            var attempt = new ExperimentJob(job.Config, 1) { Analysis = job.Analysis };
            new ExperimentRunner(Workspace, TimeProvider.System, _ => { }).Run(attempt, CancellationToken.None);
            return agenda.After(job.Id, ExperimentStatus.Finished);
        }
        catch (ExperimentFailedException failure)
        {
            Workspace.Job(job.Id).Write(new ExperimentRecord(ExperimentStatus.Failed, 1) { Error = failure.Message });
            return agenda.After(job.Id, ExperimentStatus.Failed).FindAll(other => other.Id != job.Id);
        }
    }

    void IPlanningLog.Progress(string message) { }

    void IPlanningLog.Warn(string message) => Warnings.Add(message);

    public void Dispose()
    {
        _children.ForEach(child => child.Dispose());
        foreach (var mount in _mounts)
        {
            using var unmount = System.Diagnostics.Process.Start("umount", ["--lazy", "--quiet", mount]);
            unmount.WaitForExit();
        }

        Directory.Delete(Root, recursive: true);
    }
}
