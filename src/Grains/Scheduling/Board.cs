using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling.Placing;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Grains.Scheduling;

/// <summary>
/// The scheduler's picture of the open sweeps and the leases. It makes no calls and stores nothing: it is rebuilt from the workspace
/// and the experiment grains, and corrected by whatever those grains answer.
/// </summary>
internal sealed class Board(GrainSettings settings, TimeProvider time)
{
    private readonly long _epoch = time.GetTimestamp();
    private readonly Room _room = new(noLargerSlotCanJoin: settings.IsEmbedded);
    private readonly Fleet _fleet = new();
    private readonly Speeds _speeds = new();
    private readonly Dictionary<string, Ticket> _tickets = [];
    private readonly Dictionary<string, SweepLane> _lanes = [];
    private readonly HashSet<Ticket> _running = [];
    private long _sequence;
    private bool _hasDeferred;

    public IReadOnlyCollection<Ticket> Running => _running;

    private TimeSpan Now => time.GetElapsedTime(_epoch);

    public Ticket? Find(string experiment) => _tickets.GetValueOrDefault(experiment);

    public SweepLane? Lane(string sweep) => _lanes.GetValueOrDefault(sweep);

    /// <summary>Puts a sweep on the board, in place of any of the same name.</summary>
    public void Admit(SweepWork sweep)
    {
        var lane = new SweepLane(sweep.Name, sweep.Priority, sweep.Agenda)
        {
            Device = sweep.Device,
            PlanStamp = sweep.PlanStamp,
            Lag = sweep.Lag,
        };
        Remove(sweep.Name);
        _lanes[sweep.Name] = lane;
        var tickets = sweep.Jobs.Select(TicketFor).ToList();
        foreach (var ticket in tickets.Where(ticket => ticket.Status != ExperimentStatus.Running))
        {
            // A ticket that wrongly says queued is put right by its grain when a slot tries to start it.
            Move(ticket, sweep.Finished.Contains(ticket.Work.Id) ? ExperimentStatus.Finished : ExperimentStatus.Queued);
        }

        tickets.FindAll(ticket => !ticket.Work.IsWithheld).ForEach(ticket => File(ticket, lane));
    }

    /// <summary>
    /// Ends an admission, once the grains have been heard: what builds on others is queued if it can be, and otherwise waits.
    /// </summary>
    public void Settle(SweepWork sweep)
    {
        Build(_lanes[sweep.Name]);
        sweep.Jobs.Where(work => work.IsWithheld).Select(work => Find(work.Id)).OfType<Ticket>().ToList().ForEach(ForgetIfOrphaned);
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

    public void Hear(SlotOffer slot) => _fleet[slot].Slots[slot] = Now;

    /// <summary>Holds an experiment for a slot. A slot that asks again, because a reply was lost, gets the same one.</summary>
    public (Ticket Ticket, string Sweep)? Reserve(SlotOffer slot)
    {
        Hear(slot);
        var station = _fleet[slot];
        if (station.Running.FirstOrDefault(ticket => ticket.Holder == slot && ticket.IsWanted) is { } held)
        {
            held.Expires = Now + settings.LeaseTime;
            return (held, held.Lanes[0].Name);
        }

        if (_fleet.IsSetAside(station, Now))
        {
            return null;
        }

        _lanes.Values.ToList().ForEach(Propose);
        var placement = new Placement(Survey(), _lanes.Values);
        if (placement.Choose(station) is not var (chosen, lane))
        {
            _hasDeferred |= placement.HasDeferred;
            return null;
        }

        lane.LastServed = ++_sequence;
        Hold(chosen, slot);
        return (chosen, lane.Name);
    }

    /// <summary>Whether, since this was last asked, a slot has gone without work to let another go first.</summary>
    public bool TakeDeferred() => Interlocked.Exchange(ref _hasDeferred, false);

    /// <summary>Puts the way that an attempt ended on its device's record.</summary>
    /// <returns>Whether the device is set aside because of it.</returns>
    public bool Charge(Ticket ticket, Outcome outcome)
    {
        if (ticket.Station is not { } station)
        {
            return false;
        }

        if (outcome.Kind is OutcomeKind.Finished or OutcomeKind.Paused)
        {
            station.Record.Succeeded();
        }

        // A user's program says little about a machine, and there may be no other that could clear it.
        return outcome.MayBeTheMachines
            && !ticket.Work.IsCommand
            && station.Record.Failed(ticket, station.Offer.Silo, Now)
            && _fleet.IsSetAside(station, Now);
    }

    public bool CouldRunElsewhere(Ticket ticket) => ticket.Known.Slot is { } slot && Survey().CouldRunApartFrom(slot.SiloName, ticket);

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

        (ticket.Progress, ticket.Expires) = (beat, Now + settings.LeaseTime);
        Hear(slot);
        var timed = ticket.Timed;
        _speeds.Hear(ticket, _fleet[slot], beat.Share, Now);
        if (slot.IsGpu && ticket.Timed > timed)
        {
            new Placement(Survey(), _lanes.Values).Moves.Exchange(ticket);
        }

        return true;
    }

    public bool HasExpired(Ticket ticket) => ticket.Status == ExperimentStatus.Running && ticket.Expires <= Now;

    /// <summary>Drops the slots that have fallen silent, and those that are known to be gone.</summary>
    public void ForgetSlots(Func<SlotOffer, bool> isGone)
    {
        _fleet.Forget((slot, heard) => Now - heard > settings.LeaseTime || isGone(slot), Now);
    }

    /// <summary>Tries again whatever the workspace has held up.</summary>
    /// <returns>Whether a job's scores have become known, or another has been queued.</returns>
    public bool CatchUp()
    {
        var (unread, hasBuilt) = (_lanes.Values.Sum(lane => lane.Unread.Count), false);
        foreach (var lane in _lanes.Values)
        {
            lane.Agenda?.Save();
            lane.Unread.Keys.ToList().ForEach(ticket => Consult(ticket, lane));
            hasBuilt |= Build(lane);
        }

        return hasBuilt || _lanes.Values.Sum(lane => lane.Unread.Count) < unread;
    }

    public ClusterStatus Status() => Census.Status(_fleet, _lanes.Values, Now);

    public Demand Demand() => Census.Demand(_lanes.Values);

    public Dictionary<string, string> Obstacles(string sweep)
    {
        var survey = Survey();
        return Lane(sweep) is { IsWithdrawn: false } lane
            ? lane.Queued.ToDictionary(ticket => ticket.Work.Id, ticket => Waiting.For(survey, lane, ticket))
            : [];
    }

    private Survey Survey() => new(_fleet.Working(Now), _room, _speeds);

    private Ticket TicketFor(Work work) => Find(work.Id) ?? (_tickets[work.Id] = new Ticket(work, ++_sequence));

    /// <summary>Shows a sweep a new or changed ticket, and queues whatever the sweep wants because of it.</summary>
    private void File(Ticket ticket, SweepLane lane)
    {
        if (!ticket.Lanes.Contains(lane))
        {
            ticket.Lanes.Add(lane);
        }

        if (lane.File(ticket) is not null)
        {
            lane.Unread.Remove(ticket);
            Consult(ticket, lane);
        }
    }

    /// <summary>
    /// Tells a sweep's agenda how a job has ended. Another machine wrote its scores, so they count only once they agree with that
    /// outcome. Scores that never do are lost, and a paused job is run again to restore them from its checkpoint.
    /// </summary>
    private void Consult(Ticket ticket, SweepLane lane)
    {
        if (lane.StatusOf(ticket) is var status and not (ExperimentStatus.Queued or ExperimentStatus.Running) && lane.Agenda is { } agenda)
        {
            var isOverdue = Now - (lane.Unread.TryAdd(ticket, Now) ? Now : lane.Unread[ticket]) >= lane.Lag;
            var (isStopped, id) = (status == ExperimentStatus.Stopped, ticket.Work.Id);
            if (
                !WhileVisible(() => agenda.After(id, status, isStopped ? ticket.Known.StoppedAt : 0, isStopped || !isOverdue), out var jobs)
            )
            {
                lane.Unread[ticket] = Now;
            }
            else if (jobs is not null)
            {
                lane.Unread.Remove(ticket);
                jobs.ForEach(job => File(TicketFor(Work.Of(job)), lane));
            }
            else if (isOverdue)
            {
                ticket.Known = ticket.Known with { StoppedAt = 0 };
                Move(ticket, ExperimentStatus.Queued);
            }
        }
    }

    // A proposal waits for the scores that are on their way, which it would otherwise not know.
    private void Propose(SweepLane lane)
    {
        while (
            lane is { IsWithdrawn: false, QueuedCount: 0, Unread.Count: 0, Agenda.Unproposed: > 0 }
            && WhileVisible(lane.Agenda.Propose, out var jobs)
        )
        {
            jobs!.ForEach(job => File(TicketFor(Work.Of(job)), lane));
        }

        Build(lane);
    }

    /// <summary>With nothing queued, only the few jobs that are running can still be waited for.</summary>
    /// <returns>Whether the sweep has handed out anything.</returns>
    private bool Build(SweepLane lane)
    {
        var hasBuilt = false;
        while (
            lane is { IsWithdrawn: false, QueuedCount: 0, Unread.Count: 0, Agenda: { Unproposed: 0, Withheld: > 0 } agenda }
            && WhileVisible(() => agenda.Build(lane.Running.Select(ticket => ticket.Work.Id)), out var jobs)
            && jobs!.Count > 0
        )
        {
            jobs.ForEach(job => File(TicketFor(Work.Of(job)), lane));
            hasBuilt = true;
        }

        return hasBuilt;
    }

    private static bool WhileVisible(Func<List<Job>?> ask, out List<Job>? jobs)
    {
        try
        {
            jobs = ask();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            jobs = null;
            return false;
        }
    }

    private void Hold(Ticket ticket, SlotOffer slot)
    {
        Move(ticket, ExperimentStatus.Running);
        (ticket.Holder, ticket.Station, ticket.Expires) = (slot, _fleet[slot], Now + settings.LeaseTime);
        ticket.Station.Running.Add(ticket);
        ticket.PromiseTo(null);
    }

    private void Move(Ticket ticket, ExperimentStatus status)
    {
        ticket.Station?.Running.Remove(ticket);
        (ticket.Status, ticket.Holder, ticket.Station, ticket.Progress) = (status, null, null, null);
        (ticket.Lap, ticket.Speed, ticket.Timed) = (null, null, TimeSpan.Zero);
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
