using GenoPheno.Grains.Experiments;

namespace GenoPheno.Silo.Slots;

/// <summary>
/// Sets a GPU aside when attempts on it keep crashing, before it can use up the attempts of a whole sweep. The fault may have been one
/// experiment's, so the GPU is tried again later, and each time that it fails again it rests twice as long.
/// </summary>
internal sealed class DeviceHealth(Device device, TimeProvider time)
{
    private static readonly TimeSpan FirstRest = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan LongestRest = TimeSpan.FromDays(1);

    private readonly Lock _gate = new();
    private int _crashesInARow;
    private TimeSpan _nextRest = FirstRest;
    private DateTimeOffset _restsUntil;

    public Device Device => device;

    public TimeSpan RestLeft
    {
        get
        {
            lock (_gate)
            {
                return _restsUntil > time.GetUtcNow() ? _restsUntil - time.GetUtcNow() : TimeSpan.Zero;
            }
        }
    }

    /// <returns>Whether the GPU is to blame, in which case the attempt must not count against its experiment.</returns>
    public bool IsToBlameFor(OutcomeKind outcome)
    {
        lock (_gate)
        {
            if (outcome == OutcomeKind.Finished)
            {
                (_crashesInARow, _nextRest) = (0, FirstRest);
            }

            if (device.GpuId is null || outcome != OutcomeKind.Crashed || ++_crashesInARow < ExperimentState.MostCrashes)
            {
                return false;
            }

            if (RestLeft == TimeSpan.Zero)
            {
                (_restsUntil, _nextRest) = (time.GetUtcNow() + _nextRest, 2 * _nextRest < LongestRest ? 2 * _nextRest : LongestRest);
            }

            return true;
        }
    }
}
