using System.CommandLine;
using GenoPheno.Client.Output;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Comparing;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Housekeeping;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Client.Commands;

internal sealed class CompareVerb : IVerb
{
    private const string Name = "compare";
    private const string FileName = $"{Name}.yaml";

    private static readonly Argument<string> Genotypes = new("GENOTYPES") { Description = "A file, or a quoted glob" };
    private static readonly Argument<string[]> Phenotypes = new("PHENOTYPES")
    {
        Description = "Files; the genotypes' may be among them",
        Arity = ArgumentArity.OneOrMore,
    };

    public Command Describe() =>
        new Command(Name, $"Finds the best model for your data: writes {FileName} to suit them, and runs it")
        {
            Genotypes,
            Phenotypes,
            Flags.Set,
            ClusterOptions.Detach,
        }.With(SiloOptions.All);

    public async Task<ExitCode> Run(Invocation invocation)
    {
        var (terminal, log) = (invocation.Terminal, new OnceOnly(invocation.Terminal));
        var (draft, overrides) = Start(invocation);
        await invocation.FindWorkspace();
        var adviser = new Adviser(draft, overrides, invocation.Workspace, log);
        var data = adviser.Parse().Data;
        if (File.Exists(FileName) && !Draft.IsUntouched(await File.ReadAllTextAsync(FileName, invocation.Interrupted)))
        {
            return await RunVerb.Run(invocation, Edited(invocation, data), terminal);
        }

        if (invocation.Cluster is not null)
        {
            await using var session = await SweepSession.OnCluster(invocation, Name);
            await session.RequireAllowed(data, invocation.Interrupted);
        }

        using (await CollectionLock.ForPlanning(invocation.Workspace, invocation.Interrupted))
        {
            var cpu = new CpuTime();
            await Task.Run(() => adviser.Advise(operations => $"{TimeLeft.Format(cpu.Seconds(operations))} of one core"))
                .WaitAsync(invocation.Interrupted);
            AtomicFile.WriteText(FileName, draft.Yaml);
            terminal.Progress($"Wrote {FileName}, which you can edit and run again:");
            adviser.Advice.ForEach(line => terminal.Progress($"  {line}"));
            Foretell(invocation, await invocation.Plan(adviser.Parse(), log), cpu);
        }

        return await RunVerb.Run(invocation, adviser.Parse(), log);
    }

    /// <summary>
    /// A draft with the files and with whatever <c>--set</c> says of the data and the parameters, and the rest of <c>--set</c>.
    /// </summary>
    private static (Draft Draft, List<string> Overrides) Start(Invocation invocation)
    {
        var (draft, rest) = (new Draft(Name), new List<string>());
        static Draft.Entry Files(string[] patterns) =>
            new(
                Draft.Quoted(
                    PathPattern.Require(patterns).ConvertAll(path => Path.IsPathRooted(path) || path.StartsWith('.') ? path : $"./{path}")
                )
            );
        (draft.Data["genotypes"], draft.Data["phenotypes"]) = (Files([invocation.Get(Genotypes)]), Files(invocation.Get(Phenotypes)));
        foreach (var assignment in invocation.Get(Flags.Set) ?? [])
        {
            Overrides.Check(assignment);
            var (key, value) = assignment.Split('=', 2, StringSplitOptions.TrimEntries) is [var left, var right] ? (left, right) : ("", "");
            if (key.Split('.', 2) is ["data", var setting] && DataSectionReader.Keys.Contains(setting))
            {
                draft.Data[setting] = new(value);
            }
            else if (ParameterTable.Find(key) is { } parameter)
            {
                draft.Parameters[parameter.Name] = new(value);
            }
            else
            {
                rest.Add(assignment);
            }
        }

        return (draft, rest);
    }

    private static SweepFile Edited(Invocation invocation, DataSection asked)
    {
        static IEnumerable<string> Paths(DataSection data) => data.Genotypes.Concat(data.Phenotypes).Select(file => file.Value);
        var file = SweepFileReader.Read(FileName, invocation.Get(Flags.Set) ?? [], invocation.Terminal.Warn);
        if (!Paths(file.Data).SequenceEqual(Paths(asked)))
        {
            throw new InputException(
                new Place(FileName),
                "it has your edits and names other data, so it is left as it is; rename it, or use another folder"
            );
        }

        invocation.Terminal.Progress($"{FileName} has your edits, so it is run as it stands. For a fresh one, rename it.");
        return file;
    }

    private static void Foretell(Invocation invocation, SweepPlan plan, CpuTime cpu)
    {
        var left = plan.Experiments.Where(config => !invocation.Workspace.Experiment(config.Id).IsFinished).ToList();
        if (left.Count > 0)
        {
            // The final models take at most as long as one more fold.
            var seconds = cpu.Seconds(left.Select(config => new Job(config))) * (1 + (1.0 / (left[0].Count(ParameterTable.Folds) ?? 1)));
            var cores = invocation.Cluster is null ? Environment.ProcessorCount : 1;
            var on = invocation.Cluster is null ? $"this machine's {Wording.Count(cores, "core")}" : "one core of this machine";
            invocation.Terminal.Progress(
                $"{Wording.Count(left.Count, "experiment")} to run: about {TimeLeft.Format(seconds / cores)} on {on}."
            );
        }
    }

    /// <summary>The data are planned on several times, and each thing about them is said once.</summary>
    private sealed class OnceOnly(IPlanningLog log) : IPlanningLog
    {
        private readonly HashSet<string> _said = [];

        public void Progress(string message) => Say(message, log.Progress);

        public void Warn(string message) => Say(message, log.Warn);

        private void Say(string message, Action<string> say)
        {
            if (_said.Add(message))
            {
                say(message);
            }
        }
    }
}
