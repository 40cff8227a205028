using GenoPheno.Grains.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Grains.Scheduling;

/// <summary>
/// The scheduler's picture of the open sweeps and the leases. It makes no calls and stores nothing: it is rebuilt from the workspace
/// and the experiment grains, and corrected by whatever those grains answer.
/// </summary>
internal sealed class Board(GrainSettings settings, TimeProvider time)
{
    private readonly long _epoch = time.GetTimestamp();
    private readonly Placement _placement = new(noLargerSlotCanJoin: settings.IsEmbedded);
    private readonly Dictionary<string, Ticket> _tickets = [];
    private readonly Dictionary<string, SweepLane> _lanes = [];
    private readonly HashSet<Ticket> _running = [];
    private readonly Dictionary<SlotOffer, TimeSpan> _lastHeard = [];
    private long _sequence;

    public IReadOnlyCollection<Ticket> Running => _running;

    private TimeSpan Now => time.GetElapsedTime(_epoch);

    public Ticket? Find(string experiment) => _tickets.GetValueOrDefault(experiment);

    public SweepLane? Lane(string sweep) => _lanes.GetValueOrDefault(sweep);

    /// <summary>Puts a sweep on the board, in place of any of the same name.</summary>
    public void Admit(SweepWork sweep)
    {
        var lane = new SweepLane(sweep.Name, sweep.Priority, sweep.Agenda);
        Remove(sweep.Name);
        _lanes[sweep.Name] = lane;
        var tickets = sweep.Jobs.Select(TicketFor).ToList();
        foreach (var ticket in tickets.Where(ticket => ticket.Status != ExperimentStatus.Running))
        {
            // A ticket that wrongly says queued is put right by its grain when a slot tries to start it.
            Move(ticket, sweep.Finished.Contains(ticket.Work.Id) ? ExperimentStatus.Finished : ExperimentStatus.Queued);
        }

        tickets.ForEach(ticket => File(ticket, lane));
    }

    public void Remove(string sweep)
    {
        if (_lanes.Remove(sweep, out var lane))
        {
            foreach (var ticket in lane.Tickets)
            {
                ticket.Lanes.Remove(lane);
                ForgetIfOrphaned(ticket);
            }
        }
    }

    /// <summary>Holds an experiment for a slot. A slot that asks again, because a reply was lost, gets the same one.</summary>
    public (Ticket Ticket, string Sweep)? Reserve(SlotOffer slot)
    {
        _lastHeard[slot] = Now;
        if (_running.FirstOrDefault(ticket => ticket.Holder == slot && ticket.IsWanted) is { } held)
        {
            held.Expires = Now + settings.LeaseTime;
            return (held, held.Lanes[0].Name);
        }

        foreach (var searching in _lanes.Values)
        {
            while (searching is { IsWithdrawn: false, Queued.Count: 0, Agenda.Unproposed: > 0 })
            {
                searching.Agenda.Propose().ForEach(job => File(TicketFor(Work.Of(job)), searching));
            }
        }

        if (_placement.Choose(slot, _lanes.Values, _running) is not var (chosen, lane))
        {
            return null;
        }

        lane.LastServed = ++_sequence;
        Hold(chosen, slot);
        return (chosen, lane.Name);
    }

    /// <summary>Takes a grain's answer as the truth, unless a newer one has been heard.</summary>
    public void Observe(string experiment, ExperimentState state)
    {
        if (Find(experiment) is not { } ticket || state.Version < ticket.Known.Version)
        {
            return;
        }

        var isNews = state.Version > ticket.Known.Version;
        ticket.Known = state;
        if (state.Status != ExperimentStatus.Running)
        {
            Move(ticket, state.Status is ExperimentStatus.Cancelled or ExperimentStatus.Stopped ? ExperimentStatus.Queued : state.Status);
            ForgetIfOrphaned(ticket);
        }
        else if (isNews || ticket.Holder != state.Slot)
        {
            Hold(ticket, state.Slot!);
        }
    }

    /// <summary>Extends the lease if the board knows this attempt to be the running one.</summary>
    public bool TryRenew(Heartbeat beat)
    {
        if (
            Find(beat.Experiment) is not { Holder: { } slot, Known.Status: ExperimentStatus.Running } ticket
            || ticket.Known.Attempt != beat.Attempt
        )
        {
            return false;
        }

        (ticket.Progress, ticket.Expires, _lastHeard[slot]) = (beat, Now + settings.LeaseTime, Now);
        return true;
    }

    public bool HasExpired(Ticket ticket) => ticket.Status == ExperimentStatus.Running && ticket.Expires <= Now;

    /// <summary>Drops the slots that have fallen silent, or whose silo is gone.</summary>
    public void ForgetSlots(Func<string, bool> isGone)
    {
        foreach (var (slot, heard) in _lastHeard)
        {
            if (Now - heard > settings.LeaseTime || isGone(slot.Silo))
            {
                _lastHeard.Remove(slot);
            }
        }
    }

    public ClusterStatus Status()
    {
        var work = _running.ToLookup(ticket => ticket.Holder, ticket => ticket.Work.Id);
        return new ClusterStatus(
            [
                .. _lastHeard
                    .Keys.OrderBy(slot => slot.SiloName, StringComparer.Ordinal)
                    .ThenBy(slot => slot.Index)
                    .Select(slot => new SlotStatus(slot, work[slot].FirstOrDefault())),
            ],
            _lanes.Values.Where(lane => !lane.IsWithdrawn).SelectMany(lane => lane.Queued).Distinct().Count()
        );
    }

    public Dictionary<string, string> Obstacles(string sweep)
    {
        var kinds = _lastHeard.Keys.DistinctBy(slot => (slot.IsGpu, slot.Engine, slot.MemoryBytes)).ToList();
        return (Lane(sweep) is { IsWithdrawn: false } lane ? lane.Queued : [])
            .Select(ticket => (ticket.Work.Id, Obstacle: _placement.Obstacle(ticket, kinds)))
            .Where(entry => entry.Obstacle is not null)
            .ToDictionary(entry => entry.Id, entry => entry.Obstacle!);
    }

    private Ticket TicketFor(Work work) => Find(work.Id) ?? (_tickets[work.Id] = new Ticket(work, ++_sequence));

    /// <summary>Shows a sweep a new or changed ticket, and queues whatever the sweep wants because of it.</summary>
    private void File(Ticket ticket, SweepLane lane)
    {
        if (!ticket.Lanes.Contains(lane))
        {
            ticket.Lanes.Add(lane);
        }

        if (lane.File(ticket) is { } status and not (ExperimentStatus.Queued or ExperimentStatus.Running))
        {
            lane.Agenda?.After(ticket.Work.Id, status).ForEach(job => File(TicketFor(Work.Of(job)), lane));
        }
    }

    private void Hold(Ticket ticket, SlotOffer slot)
    {
        Move(ticket, ExperimentStatus.Running);
        (ticket.Holder, ticket.Expires) = (slot, Now + settings.LeaseTime);
    }

    private void Move(Ticket ticket, ExperimentStatus status)
    {
        (ticket.Status, ticket.Holder, ticket.Progress) = (status, null, null);
        ticket.Lanes.ForEach(lane => File(ticket, lane));
        _ = status == ExperimentStatus.Running ? _running.Add(ticket) : _running.Remove(ticket);
    }

    // A running ticket stays, so that its slot can be told to stop.
    private void ForgetIfOrphaned(Ticket ticket)
    {
        if (ticket.Lanes.Count == 0 && ticket.Status != ExperimentStatus.Running)
        {
            _tickets.Remove(ticket.Work.Id);
        }
    }
}
