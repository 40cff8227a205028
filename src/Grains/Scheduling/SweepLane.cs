using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Grains.Scheduling;

/// <summary>One sweep's tickets, sorted by status so that no question about it has to walk them all.</summary>
internal sealed class SweepLane(string name, int priority)
{
    private double _operations;
    private double _operationsSettled;
    private int _finished;

    public string Name => name;

    public int Priority => priority;

    public bool IsWithdrawn { get; set; }

    /// <summary>When it last got a slot, counted in leases.</summary>
    public long LastServed { get; set; }

    public List<Ticket> Tickets { get; } = [];

    public SortedSet<Ticket> Queued { get; } = new(Ticket.LongestFirst);

    public HashSet<Ticket> Running { get; } = [];

    private HashSet<Ticket> Failed { get; } = [];

    public void Add(Ticket ticket)
    {
        Tickets.Add(ticket);
        _operations += ticket.Work.Operations;
        Tally(ticket, +1);
    }

    /// <summary>Counts a ticket under its present status, or with -1 takes it out of that count.</summary>
    public void Tally(Ticket ticket, int sign)
    {
        ISet<Ticket>? members = ticket.Status switch
        {
            ExperimentStatus.Queued => Queued,
            ExperimentStatus.Running => Running,
            ExperimentStatus.Failed => Failed,
            _ => null,
        };
        _ = sign > 0 ? members?.Add(ticket) : members?.Remove(ticket);
        _finished += ticket.Status == ExperimentStatus.Finished ? sign : 0;
        _operationsSettled += ticket.Status is ExperimentStatus.Finished or ExperimentStatus.Failed ? sign * ticket.Work.Operations : 0;
    }

    /// <summary>A withdrawn sweep waits only for the experiments that are being stopped on its account.</summary>
    public SweepProgress Progress()
    {
        var running = Running.Where(ticket => !IsWithdrawn || !ticket.IsWanted).Order(Ticket.LongestFirst).ToList();
        return new SweepProgress(
            Tickets.Count,
            _finished,
            IsWithdrawn ? 0 : Queued.Count,
            [.. running.Select(ticket => ticket.Progress ?? new Heartbeat(ticket.Work.Id, ticket.Known.Attempt, 0, 0, double.NaN))],
            Failed.ToDictionary(ticket => ticket.Work.Id, ticket => ticket.Known.Error ?? ""),
            _operations,
            _operationsSettled + running.Sum(ticket => ticket.Work.Operations * (ticket.Progress?.Share ?? 0)));
    }
}
