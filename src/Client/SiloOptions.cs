using System.CommandLine;
using GenoPheno.Genetics;
using GenoPheno.Silo.Hosting;
using GenoPheno.Silo.Slots;
using GenoPheno.Silo.Workers;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Planning;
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
        "The GPUs to use, or all, or none [default: those that are visible and work]"
    );
    private static readonly Option<string?> LibtorchFolder = Flags.ForDeployment<string?>(
        "--libtorch",
        "DIR",
        $"Uses this libtorch {Libtorch.Version}, such as pip's torch/lib or a conda environment's lib, in place of the bundled one"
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
        "Seconds without a sign of life before a worker is replaced [default: 30], or a user's program that prints nothing and uses no CPU [default: 7200]"
    );
    private static readonly Option<string?> EngineName = Flags
        .ForDeployment<string?>("--engine", null, "auto is fused on a CPU and torch on a GPU")
        .AcceptOnlyFromAmong("auto", "fused", "torch");

    public static IReadOnlyList<Option> All { get; } =
    [Slots, Threads, Gpus, SlotsPerGpu, LibtorchFolder, EngineName, HangTimeout, Flags.AllowCommands, Flags.Mlflow];

    /// <summary>Null where the build has none, and none is named.</summary>
    public static Libtorch? FindLibtorch(Invocation invocation) =>
        invocation.Get(LibtorchFolder) is { } folder ? Libtorch.At(folder) : Libtorch.Bundled;

    public static GpuRequest RequestGpus(Invocation invocation, Libtorch? libtorch) =>
        new(
            invocation.Get(Gpus),
            invocation.Get(SlotsPerGpu),
            invocation.Get(EngineName) == "fused",
            libtorch,
            Environment.GetEnvironmentVariable
        );

    // Each GPU worker keeps a core busy with feeding its GPU.
    public static Device Cpu(Invocation invocation, IEnumerable<Device> gpus) =>
        Device.Cpu(
            invocation.Get(Slots),
            invocation.Get(Threads),
            invocation.Get(EngineName) == "torch" ? Engine.Torch : Engine.Fused,
            coresTaken: gpus.Where(device => device.IsGpu).Sum(gpu => gpu.Slots)
        );

    /// <summary>A silo with the devices that have shown that they can train.</summary>
    /// <param name="wanted">What the one sweep of an embedded silo asks for.</param>
    public static async Task<SiloSettings> Training(Invocation invocation, LogLevel logLevel, DeviceChoice wanted = DeviceChoice.Auto)
    {
        var (libtorch, isEmbedded) = (FindLibtorch(invocation), invocation.Cluster is null);
        var request = RequestGpus(invocation, libtorch);
        var (gpus, obstacle) = wanted == DeviceChoice.Cpu ? ([], null) : request.Find(() => GpuInventory.TryQuery());

        // A run in a terminal or a batch job may well be inside an allocation whose GPUs are meant for something else.
        var isGiven = wanted != DeviceChoice.Cpu && request.GivenBy is { } giver && (!isEmbedded || giver.StartsWith('-'));
        if (gpus.Count == 0 && (isGiven || wanted == DeviceChoice.Gpu))
        {
            throw isGiven
                ? request.Refusal(obstacle!)
                : new InputException($"the sweep says device: gpu, but {obstacle ?? "--gpus is none"}");
        }

        if (obstacle is not null && !request.IsFusedOnly && (request.GivenBy is not null || libtorch is { HasCuda: true }))
        {
            invocation.Terminal.Warn($"training on the CPU alone: {obstacle}");
        }

        var cpu = Cpu(invocation, gpus);
        if (cpu.Engine == Engine.Torch && libtorch is null)
        {
            throw new InputException($"--engine torch needs libtorch, and this build has none; {Libtorch.Remedy}, or use --engine fused");
        }

        if (cpu.Slots == 0 && isEmbedded)
        {
            throw new InputException("--slots 0 is for a cluster's silos; a run needs a CPU slot for baselines, and for what fits no GPU");
        }

        var settings = Idle(invocation, logLevel) with
        {
            Devices = [.. gpus, cpu],
            Timing = invocation.Get(HangTimeout) is { } seconds
                ? new SlotTiming { SilenceLimit = TimeSpan.FromSeconds(seconds), IdleLimit = TimeSpan.FromSeconds(seconds) }
                : new(),
            AllowsCommands = invocation.Get(Flags.AllowCommands),
            Libtorch = libtorch,
            IsEmbedded = isEmbedded,
        };
        var proven = await Qualification.Prove(
            settings,
            isGiven || wanted == DeviceChoice.Gpu,
            invocation.Terminal.Warn,
            invocation.Interrupted
        );
        return proven with { Devices = [.. proven.Devices.Where(device => device.IsGpu), Cpu(invocation, proven.Devices)] };
    }

    /// <summary>A silo with no slots, for changing a sweep's state.</summary>
    public static SiloSettings Idle(Invocation invocation, LogLevel logLevel) =>
        new(invocation.Workspace, [], WorkerCommand(), logging => invocation.Terminal.Receive(logging, logLevel))
        {
            Mlflow = invocation.Mlflow,
        };

    public static void WarnIfGivenToClient(Invocation invocation)
    {
        // A variable may be there for the silo that this command runs beside.
        var typed = All.Except([Flags.Mlflow, Flags.AllowCommands])
            .Where(option => invocation.IsGiven(option) && Environment.GetEnvironmentVariable(Flags.VariableOf(option)) is null);
        if (invocation.Cluster is not null && typed.Select(option => option.Name).ToList() is [_, ..] ignored)
        {
            invocation.Terminal.Warn($"ignored, since on a cluster each silo sets its own: {string.Join(", ", ignored)}");
        }
    }

    public static string[] WorkerCommand() => [.. ThisProgram.Command, WorkerVerb];
}
