using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Search;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Grains.Scheduling;

/// <summary>One sweep's tickets, sorted by status so that no question about it has to walk them all.</summary>
internal sealed class SweepLane(string name, int priority, Agenda? agenda)
{
    private readonly Dictionary<Ticket, int> _stoppedAt = [];
    private readonly Dictionary<Ticket, ExperimentStatus> _filedAs = [];
    private readonly HashSet<Ticket> _failed = [];
    private readonly int[] _experiments = new int[Enum.GetValues<ExperimentStatus>().Length];
    private double _operations;
    private double _operationsSettled;
    private int _finishedAnalyses;
    private long _stoppedEpochs;

    public string Name => name;

    public int Priority => priority;

    public Agenda? Agenda => agenda;

    public DeviceChoice Device { get; init; }

    public string? PlanStamp { get; init; }

    /// <inheritdoc cref="SweepWork.Lag"/>
    public TimeSpan Lag { get; init; }

    /// <summary>Jobs that have ended, but whose scores the agenda could not read yet, with the time of the first try.</summary>
    public Dictionary<Ticket, TimeSpan> Unread { get; } = [];

    public bool IsWithdrawn { get; set; }

    /// <summary>When it last got a slot, counted in leases.</summary>
    public long LastServed { get; set; }

    public IEnumerable<Ticket> Tickets => _filedAs.Keys;

    /// <summary>The queued jobs that a GPU cannot run.</summary>
    public SortedSet<Ticket> QueuedForCpu { get; } = new(Ticket.LongestFirst);

    public SortedSet<Ticket> QueuedForAny { get; } = new(Ticket.LongestFirst);

    public double OperationsQueuedForAny { get; private set; }

    public IEnumerable<Ticket> Queued => QueuedForAny.Concat(QueuedForCpu);

    public int QueuedCount => QueuedForAny.Count + QueuedForCpu.Count;

    public HashSet<Ticket> Running { get; } = [];

    public bool Allows(Ticket ticket, SlotOffer slot) => Allows(ticket, slot.IsGpu) && (slot.AllowsCommands || !ticket.Work.IsCommand);

    public bool Allows(Ticket ticket, bool isGpu) => Allows(ticket.Work.CanUseGpu, isGpu);

    public bool Allows(bool canUseGpu, bool isGpu) =>
        isGpu ? canUseGpu && Device != DeviceChoice.Cpu : !canUseGpu || Device != DeviceChoice.Gpu;

    /// <summary>Files a new or changed ticket under the status that it has for this sweep.</summary>
    /// <returns>That status, if it is another than before.</returns>
    public ExperimentStatus? File(Ticket ticket)
    {
        var isStopped =
            ticket is { Status: ExperimentStatus.Queued, Known.StoppedAt: > 0 }
            && ticket.Known.StoppedAt >= agenda?.PauseAt(ticket.Work.Id);
        var status = isStopped ? ExperimentStatus.Stopped : ticket.Status;
        var isKnown = _filedAs.TryGetValue(ticket, out var before);
        if (isKnown)
        {
            Count(ticket, before, -1);
        }

        Count(ticket, _filedAs[ticket] = status, +1);
        return isKnown && status == before ? null : status;
    }

    /// <summary>A withdrawn sweep waits only for the experiments that are being stopped on its account.</summary>
    public SweepProgress Progress()
    {
        var running = Running.Where(ticket => !IsWithdrawn || !ticket.IsWanted).Order(Ticket.LongestFirst).ToList();
        var (known, unproposed) = (_experiments.Sum(), agenda?.Withheld ?? 0);
        return new SweepProgress(
            known + unproposed,
            _experiments[(int)ExperimentStatus.Finished],
            IsWithdrawn ? 0 : QueuedCount + unproposed + Unread.Count,
            [.. running.Select(ticket => ticket.Progress ?? new Heartbeat(ticket.Work.Id, ticket.Known.Attempt, 0, 0, double.NaN))],
            _failed.ToDictionary(ticket => ticket.Work.Id, ticket => ticket.Known.Error ?? ""),
            _operations * (known + unproposed) / Math.Max(known, 1),
            _operationsSettled + running.Sum(ticket => ticket.Work.Operations * (ticket.Progress?.Share ?? 0)),
            _experiments[(int)ExperimentStatus.Stopped]
        )
        {
            PlanStamp = PlanStamp,
            Tally = new(
                known,
                _experiments[(int)ExperimentStatus.Finished],
                _experiments[(int)ExperimentStatus.Failed],
                _finishedAnalyses,
                _stoppedEpochs
            ),
        };
    }

    public ExperimentStatus StatusOf(Ticket ticket) => _filedAs[ticket];

    private void Count(Ticket ticket, ExperimentStatus status, int sign)
    {
        ISet<Ticket>? members = status switch
        {
            ExperimentStatus.Queued => ticket.Work.CanUseGpu ? QueuedForAny : QueuedForCpu,
            ExperimentStatus.Running => Running,
            ExperimentStatus.Failed => _failed,
            _ => null,
        };
        _ = sign > 0 ? members?.Add(ticket) : members?.Remove(ticket);
        _experiments[(int)status] += ticket.Work.IsAnalysis ? 0 : sign;
        _finishedAnalyses += ticket.Work.IsAnalysis && status == ExperimentStatus.Finished ? sign : 0;
        _stoppedEpochs +=
            status != ExperimentStatus.Stopped ? 0 : sign * (sign > 0 ? _stoppedAt[ticket] = ticket.Known.StoppedAt : _stoppedAt[ticket]);
        _operations += sign * ticket.Work.Operations;
        OperationsQueuedForAny += members == QueuedForAny ? sign * ticket.Work.Operations : 0;
        _operationsSettled += status is ExperimentStatus.Queued or ExperimentStatus.Running ? 0 : sign * ticket.Work.Operations;
    }
}
