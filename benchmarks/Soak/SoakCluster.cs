using System.Diagnostics;
using System.Net;
using GenoPheno.Silo.Hosting;

namespace GenoPheno.Benchmarks.Soak;

/// <summary>
/// Redis, MLflow and three silos, each with its own caching view of a workspace on a small disk. As under Kubernetes, a silo that
/// exits is started again. It needs root, to mount.
/// </summary>
internal sealed class SoakCluster : IAsyncDisposable
{
    public const int Silos = 3;

    private const string Caching = "negative_timeout=30,entry_timeout=30,attr_timeout=30,nonempty";

    private readonly (int Redis, int Mlflow) _ports = SiloNode.FreePorts(IPAddress.Loopback);
    private readonly Process?[] _silos = new Process?[Silos];
    private readonly CancellationTokenSource _ending = new();
    private readonly List<Task> _supervisors = [];
    private Process? _redis;
    private Process? _mlflow;

    public string Root { get; } = Directory.CreateTempSubdirectory("genopheno-soak-").FullName;

    /// <summary>The workspace as it really is.</summary>
    public string Disk => Path.Combine(Root, "disk");

    public string MlflowUrl => $"http://127.0.0.1:{Relay.Port}";

    /// <summary>The server itself, which is never away.</summary>
    public Uri MlflowDirect => new($"http://127.0.0.1:{_ports.Mlflow}");

    public Relay Relay => field ??= new Relay(_ports.Mlflow);

    public async Task Start()
    {
        await Run("mount", "-t", "tmpfs", "-o", "size=256m", "tmpfs", Directory.CreateDirectory(Disk).FullName);
        _mlflow = Launch(
            "mlflow",
            "mlflow",
            "server",
            "--host=127.0.0.1",
            $"--port={_ports.Mlflow}",
            "--workers=1",
            "--backend-store-uri=sqlite:///mlflow.db"
        );
        StartRedis();
        await Task.WhenAll(Enumerable.Range(0, Silos + 1).Select(Mount));
        while ((await Run("curl", "--silent", "--fail", "--noproxy", "*", $"{MlflowDirect}health")).ExitCode != 0)
        {
            await Task.Delay(_mlflow.HasExited ? throw new InvalidOperationException($"MLflow did not start; see {Root}.") : 1000);
        }

        _supervisors.AddRange(Enumerable.Range(0, Silos).Select(Supervise));
    }

    /// <summary>Runs the command as a client with a view of its own.</summary>
    public Task<(int ExitCode, string Text)> Client(params string[] arguments) => Run(Bench.Command, [.. arguments, .. Joining(Silos)]);

    public int? SiloProcess(int silo) => _silos[silo] is { HasExited: false } process ? process.Id : null;

    public Task Mount(int view) => Run("bindfs", "-o", Caching, Disk, Directory.CreateDirectory(View(view)).FullName);

    public Task Unmount(int view) => Run("umount", "--lazy", View(view));

    public void StartRedis() =>
        _redis = Launch(
            "redis",
            "redis-server",
            "--port",
            $"{_ports.Redis}",
            "--bind",
            "127.0.0.1",
            "--appendonly",
            "yes",
            "--appendfsync",
            "always"
        );

    public Task KillRedis()
    {
        _redis!.Kill();
        return _redis.WaitForExitAsync();
    }

    public async Task<string> AskRedis(params string[] command) => (await Run("redis-cli", ["-p", $"{_ports.Redis}", .. command])).Text;

    public async Task<(int ExitCode, string Text)> Run(string program, params string[] arguments)
    {
        var start = Describe(program, arguments);
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        using var process = Process.Start(start)!;
        await using var end = _ending.Token.Register(process.Kill);
        var text = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return (process.ExitCode, string.Concat(text));
    }

    /// <summary>Leaves the logs, and a copy of the workspace, in <see cref="Root"/>.</summary>
    public async ValueTask DisposeAsync()
    {
        await _ending.CancelAsync();
        Relay.Dispose();
        Array.ForEach([.. _silos, _redis, _mlflow], process => process?.Kill(entireProcessTree: true));
        await Task.WhenAll(_supervisors).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        using var unmounting = Launch("unmount", "sh", "-c", "cp -R disk workspace; umount --lazy view* disk");
        await unmounting.WaitForExitAsync();
        _ending.Dispose();
    }

    private string View(int view) => Path.Combine(Root, $"view{view}");

    private string[] Joining(int view) => ["--cluster", $"redis://127.0.0.1:{_ports.Redis}", "--workspace", View(view)];

    private async Task Supervise(int silo)
    {
        for (; ; await Task.Delay(TimeSpan.FromSeconds(1), _ending.Token))
        {
            // A fresh silo cannot tell a bare mount point from a new workspace, and a pod would not start without its volume.
            if ((await Run("mountpoint", "--quiet", View(silo))).ExitCode == 0)
            {
                _silos[silo] = Launch(
                    $"silo{silo}",
                    Bench.Command,
                    ["silo", "--slots", "1", "--threads", "1", "--mlflow", MlflowUrl, .. Joining(silo)]
                );
                await _silos[silo]!.WaitForExitAsync(_ending.Token);
            }
        }
    }

    private Process Launch(string log, string program, params string[] arguments) =>
        Process.Start(Describe("sh", ["-c", "exec \"$@\" >>\"$0.log\" 2>&1", log, program, .. arguments]))!;

    private ProcessStartInfo Describe(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = Root };
        start.Environment.Remove("MLFLOW_TRACKING_URI");
        start.Environment["MLFLOW_DISABLE_TELEMETRY"] = "true";
        start.Environment["MLFLOW_SERVER_ENABLE_JOB_EXECUTION"] = "false";
        return start;
    }
}
