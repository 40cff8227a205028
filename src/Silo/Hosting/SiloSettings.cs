using GenoPheno.Silo.Slots;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Hosting;

/// <summary>What every silo needs, embedded or in a cluster.</summary>
/// <param name="WorkerCommand">The program and arguments that start a worker; the workspace's path is added.</param>
public sealed record SiloSettings(Workspace Workspace, IReadOnlyList<Device> Devices, IReadOnlyList<string> WorkerCommand, Action<ILoggingBuilder> ConfigureLogging)
{
    public SlotTiming Timing { get; init; } = new();

    /// <summary>How often stewards look at the open sweeps.</summary>
    public TimeSpan PollEvery { get; init; } = TimeSpan.FromMilliseconds(100);
}
