using System.Collections.Immutable;

namespace GenoPheno.Grains.Scheduling;

/// <summary>
/// All that the scheduler stores. It changes with sweeps and never with experiments, so it costs the same for any size of grid.
/// </summary>
[GenerateSerializer, Immutable, Alias("scheduler-state")]
internal sealed record SchedulerState
{
    /// <summary>The open sweeps, and whether each is withdrawn.</summary>
    [Id(0)]
    public ImmutableDictionary<string, bool> Sweeps { get; init; } = ImmutableDictionary<string, bool>.Empty;
}
