using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>
/// The plan that was last read from a workspace. The scheduler, the steward and the report all ask for it, and a large one takes seconds
/// to parse and tens of megabytes to hold.
/// </summary>
internal sealed class LatestPlan
{
    private readonly Lock _gate = new();
    private (string Stamp, SweepPlan Plan)? _held;

    /// <param name="stamp">The hash of the file's content.</param>
    public SweepPlan Get(string stamp, Func<SweepPlan> parse)
    {
        lock (_gate)
        {
            return (_held?.Stamp == stamp ? _held : _held = (stamp, parse())).Value.Plan;
        }
    }
}
