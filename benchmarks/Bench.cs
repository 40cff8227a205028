using System.Diagnostics;
using GenoPheno.Silo.Hosting;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Benchmarks;

/// <param name="PeakBytes">The most memory of any one of its processes, without mapped files.</param>
/// <param name="WorkerPeakBytes">Likewise, of its workers alone.</param>
internal sealed record Usage(double Seconds, double CpuSeconds, long PeakBytes, long WorkerPeakBytes, string Output, string Errors);

/// <summary>A temporary folder in which the built command is run and measured. The figures of processes come from Linux's /proc.</summary>
internal sealed class Bench : IDisposable, IPlanningLog
{
    private const double TicksPerSecond = 100;

    private readonly List<Process> _services = [];

    public static string Repository { get; } = Path.GetFullPath("../../../..", AppContext.BaseDirectory);

    public string Root { get; } = Directory.CreateTempSubdirectory("genopheno-").FullName;

    public Workspace Workspace => new(Path.Combine(Root, "results"));

    /// <summary>The one that was built with the benchmarks, unless the variable names another.</summary>
    public static string Command =>
        Environment.GetEnvironmentVariable("GENOPHENO_TEST_COMMAND")
        ?? Path.Combine(
            Repository,
            "src",
            "Client",
            Path.GetRelativePath(Path.Combine(Repository, "benchmarks"), AppContext.BaseDirectory),
            "genopheno"
        );

    public static long OwnMemory(int process) => 1024 * Field(process, "status", "RssAnon:");

    public static IEnumerable<int> Children(int process) =>
        Directory
            .GetDirectories("/proc")
            .Select(path => int.TryParse(Path.GetFileName(path), out var id) ? id : 0)
            .Where(id => Field(id, "status", "PPid:") == process);

    public string Write(string name, string text)
    {
        File.WriteAllText(Path.Combine(Root, name), text);
        return name;
    }

    /// <summary>Plans in this process.</summary>
    public SweepPlan Plan(string yaml) => SweepPlanner.Plan(SweepFileReader.Parse(yaml, "sweep.yaml", Root, []), Workspace, this);

    /// <summary>Trains as a worker does, but on one thread of this process.</summary>
    /// <returns>The CPU seconds, with loading, scoring and writing.</returns>
    public double Train(ExperimentConfig config)
    {
        var before = Environment.CpuUsage.TotalTime;
        new ExperimentRunner(Workspace.Create(), TimeProvider.System, _ => { }).Run(new ExperimentJob(config, 1), CancellationToken.None);
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }

    void IPlanningLog.Progress(string message) { }

    void IPlanningLog.Warn(string message) { }

    public async Task<Usage> Run(params string[] arguments)
    {
        var (cpu, clock) = (EndedChildrensCpu(), Stopwatch.StartNew());
        using var process = Start(Command, arguments);
        var (output, errors, exit) = (
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync(),
            process.WaitForExitAsync()
        );
        var (peak, workerPeak) = (0L, 0L);
        while (await Task.WhenAny(exit, Task.Delay(250)) != exit)
        {
            workerPeak = Children(process.Id).Select(OwnMemory).Append(workerPeak).Max();
            peak = Math.Max(peak, OwnMemory(process.Id));
        }

        return process.ExitCode == 0
            ? new Usage(
                clock.Elapsed.TotalSeconds,
                EndedChildrensCpu() - cpu,
                Math.Max(peak, workerPeak),
                workerPeak,
                await output,
                await errors
            )
            : throw new InvalidOperationException(await errors);
    }

    /// <summary>With an append-only file that is synced at every write, as in the manifests.</summary>
    public async Task<(string Url, int Process)> StartRedis()
    {
        var port = SiloNode.FreePorts(System.Net.IPAddress.Loopback).First;
        var redis = await StartService(
            "Ready to accept",
            "redis-server",
            "--port",
            $"{port}",
            "--bind",
            "127.0.0.1",
            "--appendonly",
            "yes",
            "--appendfsync",
            "always",
            "--logfile",
            "/dev/stderr"
        );
        return ($"redis://127.0.0.1:{port}", redis);
    }

    public Task<int> StartSilo(params string[] flags) => StartService("has joined", Command, ["silo", .. flags]);

    public void Dispose()
    {
        foreach (var service in _services)
        {
            service.Kill(entireProcessTree: true);
            service.WaitForExit();
            service.Dispose();
        }

        Directory.Delete(Root, recursive: true);
    }

    private static double EndedChildrensCpu() =>
        File.ReadAllText("/proc/self/stat").Split(") ")[^1].Split(' ')[13..15].Sum(ticks => long.Parse(ticks, null)) / TicksPerSecond;

    private static long Field(int process, string file, string name)
    {
        try
        {
            return File.ReadLines($"/proc/{process}/{file}")
                .Where(line => line.StartsWith(name, StringComparison.Ordinal))
                .Select(line => long.Parse(line[name.Length..].Replace("kB", "", StringComparison.Ordinal), null))
                .FirstOrDefault();
        }
        catch (IOException)
        {
            return 0;
        }
    }

    private Process Start(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Remove("MLFLOW_TRACKING_URI");
        start.Environment.Remove("GENOPHENO_CLUSTER");
        return Process.Start(start)!;
    }

    private async Task<int> StartService(string readyLine, string program, params string[] arguments)
    {
        var service = Start(program, arguments);
        _services.Add(service);
        while (
            !(await service.StandardError.ReadLineAsync() ?? throw new InvalidOperationException($"{program} did not start.")).Contains(
                readyLine,
                StringComparison.Ordinal
            )
        ) { }

        _ = service.StandardError.BaseStream.CopyToAsync(Stream.Null);
        return service.Id;
    }
}
