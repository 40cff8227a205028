namespace GenoPheno.Grains.Scheduling.Placing;

/// <summary>
/// Whether different jobs keep failing on a device. A job that fails on another silo too is taken off the record, so a sweep of
/// faulty experiments condemns no machine. A suspect device is tried again after a rest, which doubles each time.
/// </summary>
internal sealed class TrackRecord
{
    public const int MostFailures = 3;

    private static readonly TimeSpan FirstRest = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan LongestRest = TimeSpan.FromDays(1);

    private readonly HashSet<Ticket> _failed = [];
    private TimeSpan _nextRest = FirstRest;
    private TimeSpan _restsUntil;

    public bool IsSuspect(TimeSpan now) => now < _restsUntil && Failures >= MostFailures;

    private int Failures => _failed.Count(ticket => ticket.FailedOn.Count == 1);

    public void Succeeded()
    {
        _failed.Clear();
        (_nextRest, _restsUntil) = (FirstRest, TimeSpan.Zero);
    }

    /// <returns>Whether this starts a rest.</returns>
    public bool Failed(Ticket ticket, string silo, TimeSpan now)
    {
        ticket.FailedOn.Add(silo);
        _failed.Add(ticket);
        _failed.RemoveWhere(other => other.FailedOn.Count > 1);
        if (Failures < MostFailures || now < _restsUntil)
        {
            return false;
        }

        (_restsUntil, _nextRest) = (now + _nextRest, 2 * _nextRest < LongestRest ? 2 * _nextRest : LongestRest);
        return true;
    }
}
