using GenoPheno.Silo.Slots;
using GenoPheno.Silo.Workers;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tracking;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Hosting;

/// <summary>What every silo needs, embedded or in a cluster.</summary>
/// <param name="WorkerCommand">The program and arguments that start a worker; the workspace's path is added.</param>
public sealed record SiloSettings(
    Workspace Workspace,
    IReadOnlyList<Device> Devices,
    IReadOnlyList<string> WorkerCommand,
    Action<ILoggingBuilder> ConfigureLogging
)
{
    /// <summary>For sweeps that name no server.</summary>
    public MlflowServer? Mlflow { get; init; }

    /// <summary>
    /// The silo runs as the user who submits to it, so any server that they name may have the credentials in its environment.
    /// </summary>
    public bool OwnsCredentials { get; init; } = true;

    public SlotTiming Timing { get; init; } = new();

    /// <summary>How often stewards look at the open sweeps.</summary>
    public TimeSpan PollEvery { get; init; } = TimeSpan.FromMilliseconds(100);

    /// <summary>In place of worker processes.</summary>
    internal Func<Device, IWorker>? StartWorker { get; init; }

    internal SiloMetrics Metrics { get; init; } = new();

    /// <summary>It lives inside a <c>run</c>, and has no peers.</summary>
    internal bool IsEmbedded { get; init; }

    /// <summary>Whether it runs the programs that sweeps bring along.</summary>
    internal bool AllowsCommands { get; init; }

    internal Libtorch? Libtorch { get; init; }

    internal WorkerPool WorkersFor(Device device) =>
        new(() =>
            StartWorker?.Invoke(device)
            ?? new WorkerProcess([.. WorkerCommand, Workspace.Root], device.GpuId, device.Engine == Engine.Torch ? Libtorch : null)
        );
}
