using System.CommandLine;
using GenoPheno.Genetics;
using GenoPheno.Silo.Hosting;
using GenoPheno.Silo.Slots;
using GenoPheno.Sweeps.Experiments;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Client;

/// <summary>The flags that say what a silo trains on, and the settings that follow from them.</summary>
internal static class SiloOptions
{
    public const string WorkerVerb = "worker";

    private static readonly Option<int?> Slots = Flags.Number("--slots", 0, 4096, "Experiments at once on the CPU [default: keep the cores busy]");
    private static readonly Option<int?> Threads = Flags.Number("--threads", 1, 1024, "Threads for each of them");
    private static readonly Option<string?> EngineName =
        Flags.ForDeployment<string?>("--engine", null, "auto is fused on a CPU and torch on a GPU").AcceptOnlyFromAmong("auto", "fused", "torch");

    public static IReadOnlyList<Option> All { get; } = [Slots, Threads, EngineName, Flags.Mlflow];

    public static SiloSettings Training(Invocation invocation, LogLevel logLevel)
    {
        var engine = invocation.Get(EngineName) == "torch" ? Engine.Torch : Engine.Fused;
        if (engine == Engine.Torch && AppContext.GetData("GenoPheno.TorchBackend") is null)
        {
            throw new InputException("--engine torch needs libtorch, which is not published for this platform; use --engine fused");
        }

        var cpu = Device.Cpu(invocation.Get(Slots), invocation.Get(Threads), engine);
        return cpu.Slots > 0 ? Idle(invocation, logLevel) with { Devices = [cpu] } : throw new InputException("--slots 0 leaves nothing to train on");
    }

    /// <summary>A silo with no slots, for changing a sweep's state.</summary>
    public static SiloSettings Idle(Invocation invocation, LogLevel logLevel) =>
        new(invocation.Workspace, [], WorkerCommand(), logging => invocation.Terminal.Receive(logging, logLevel)) { Mlflow = invocation.Mlflow };

    private static string[] WorkerCommand() => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, typeof(SiloOptions).Assembly.Location, WorkerVerb]
        : [Environment.ProcessPath!, WorkerVerb];
}
