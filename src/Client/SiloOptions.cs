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

    private static readonly Option<int?> Slots = Flags.Number(
        "--slots",
        0,
        4096,
        "Experiments at once on the CPU [default: keep the cores busy]"
    );
    private static readonly Option<int?> Threads = Flags.Number("--threads", 1, 1024, "Threads for each of them");
    private static readonly Option<string?> Gpus = Flags.ForDeployment<string?>(
        "--gpus",
        "0,1",
        "The GPUs to use, or none [default: all visible]"
    );
    private static readonly Option<int?> SlotsPerGpu = Flags.Number(
        "--slots-per-gpu",
        1,
        64,
        "Experiments at once on each GPU, memory allowing [default: 4]"
    );
    private static readonly Option<int?> HangTimeout = Flags.Number(
        "--hang-timeout",
        2,
        86_400,
        "Seconds without a sign of life before a worker is replaced [default: 30]"
    );
    private static readonly Option<string?> EngineName = Flags
        .ForDeployment<string?>("--engine", null, "auto is fused on a CPU and torch on a GPU")
        .AcceptOnlyFromAmong("auto", "fused", "torch");

    public static IReadOnlyList<Option> All { get; } = [Slots, Threads, Gpus, SlotsPerGpu, EngineName, HangTimeout, Flags.Mlflow];

    /// <summary>"cpu" or "cuda", as built; null on a platform without libtorch.</summary>
    private static string? TorchBackend => AppContext.GetData("GenoPheno.TorchBackend") as string;

    public static SiloSettings Training(Invocation invocation, LogLevel logLevel)
    {
        var engine = invocation.Get(EngineName) == "torch" ? Engine.Torch : Engine.Fused;
        if (engine == Engine.Torch && TorchBackend is null)
        {
            throw new InputException("--engine torch needs libtorch, which is not published for this platform; use --engine fused");
        }

        // Each GPU worker keeps a core busy with feeding its GPU.
        var gpus = FindGpus(invocation);
        var cpu = Device.Cpu(invocation.Get(Slots), invocation.Get(Threads), engine, coresTaken: gpus.Sum(gpu => gpu.Slots));
        if (cpu.Slots == 0 && invocation.Cluster is null)
        {
            throw new InputException("--slots 0 is for a cluster's silos; a run needs a CPU slot for baselines, and for what fits no GPU");
        }

        var timing = invocation.Get(HangTimeout) is { } seconds
            ? new SlotTiming { SilenceLimit = TimeSpan.FromSeconds(seconds) }
            : new SlotTiming();
        return Idle(invocation, logLevel) with { Devices = [.. gpus, cpu], Timing = timing };
    }

    /// <summary>A silo with no slots, for changing a sweep's state.</summary>
    public static SiloSettings Idle(Invocation invocation, LogLevel logLevel) =>
        new(invocation.Workspace, [], WorkerCommand(), logging => invocation.Terminal.Receive(logging, logLevel))
        {
            Mlflow = invocation.Mlflow,
        };

    public static void WarnIfGivenToClient(Invocation invocation)
    {
        if (
            invocation.Cluster is not null
            && All.Where(option => option != Flags.Mlflow && invocation.IsGiven(option)).Select(option => option.Name).ToList()
                is [_, ..] ignored
        )
        {
            invocation.Terminal.Warn($"ignored, since on a cluster each silo sets its own: {string.Join(", ", ignored)}");
        }
    }

    private static List<Device> FindGpus(Invocation invocation)
    {
        var chosen = invocation.Get(Gpus);
        var obstacle =
            TorchBackend != "cuda" ? "this build is for CPUs only; build it with -p:TorchBackend=cuda"
            : invocation.Get(EngineName) == "fused" ? "the fused engine runs on CPUs only"
            : null;
        if (chosen == "none" || (obstacle is not null && chosen is null && invocation.Get(SlotsPerGpu) is null))
        {
            return [];
        }

        return obstacle is null
            ? GpuInventory.Devices(
                GpuInventory.Visible(GpuInventory.Query(), Environment.GetEnvironmentVariable("CUDA_VISIBLE_DEVICES")),
                chosen,
                invocation.Get(SlotsPerGpu)
            )
            : throw new InputException($"a GPU was asked for, but {obstacle}");
    }

    private static string[] WorkerCommand() =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, typeof(SiloOptions).Assembly.Location, WorkerVerb]
            : [Environment.ProcessPath!, WorkerVerb];
}
