using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling.Placing;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Grains.Scheduling;

internal enum SiloFate
{
    Alive,

    /// <summary>It stopped in good order, or with the run that it was embedded in.</summary>
    Left,
    Died,
}

/// <summary>
/// The lease protocol between slots, the board and the experiment grains. Calls interleave at every await, and any of them may be
/// lost, repeated or late. It stays safe because only an experiment's grain starts or ends an attempt, and live because whatever
/// the board holds for a slot expires unless the slot is heard from.
/// </summary>
internal sealed class Dispatcher(Board board, Func<string, IExperimentGrain> experiments, Func<string, SiloFate> fateOf)
{
    private const int CallsAtOnce = 32;

    private readonly HashSet<Ticket> _beingReclaimed = [];

    /// <summary>Told of a device that gets no work for a while, with the last error on it.</summary>
    public Action<SlotOffer, string?>? SetAside { get; init; }

    public async Task Admit(SweepWork sweep, bool retry, bool isWithdrawn = false)
    {
        var states = new List<(string Id, ExperimentState State)>();
        var asked = retry ? sweep.Jobs.Select(work => work.Id).Where(id => !sweep.Finished.Contains(id)) : sweep.Touched;
        foreach (var ids in asked.Chunk(CallsAtOnce))
        {
            states.AddRange(ids.Zip(await Task.WhenAll(ids.Select(id => retry ? experiments(id).Retry() : experiments(id).Read()))));
        }

        board.Admit(sweep);
        board.Lane(sweep.Name)!.IsWithdrawn = isWithdrawn;

        // One that is finished but has lost its result stays queued, and its grain will start it afresh.
        foreach (var (id, state) in states.Where(entry => entry.State.Status != ExperimentStatus.Finished))
        {
            board.Observe(id, state);
        }

        board.Settle(sweep);
    }

    public async Task<Lease?> Acquire(SlotOffer slot)
    {
        while (fateOf(slot.Silo) == SiloFate.Alive && board.Reserve(slot) is var (ticket, sweep))
        {
            var state = await experiments(ticket.Work.Id).Start(slot, sweep);
            board.Observe(ticket.Work.Id, state);
            if (state.Status == ExperimentStatus.Running && state.Slot == slot && ticket.Known.Version == state.Version)
            {
                return new Lease(ticket.Work.Id, state.Attempt, ticket.Work.Config(), Room.Pieces(ticket, slot), ticket.PauseAt)
                {
                    IsAlone = ticket.MustRunAlone,
                };
            }
        }

        return null;
    }

    public Renewal? RenewKnown(Heartbeat beat) => board.TryRenew(beat) ? Verdict(beat) : null;

    public async Task<Renewal> Renew(Heartbeat beat)
    {
        if (RenewKnown(beat) is { } known)
        {
            return known;
        }

        // Another activation of the scheduler may have granted it.
        var state = await experiments(beat.Experiment).Read();
        board.Observe(beat.Experiment, state);
        return state.Status == ExperimentStatus.Running && state.Attempt == beat.Attempt ? Verdict(beat) : Renewal.Lost;
    }

    public async Task EndAttempt(string experiment, int attempt, Outcome outcome)
    {
        if (board.Find(experiment) is { Holder: { } slot } ticket && ticket.Known.Attempt == attempt)
        {
            if (board.Charge(ticket, outcome))
            {
                SetAside?.Invoke(slot, outcome.Error);
            }

            outcome = outcome with
            {
                AnotherSiloCouldTry = outcome is { Error: not null, IsCertain: false } && board.CouldRunElsewhere(ticket),
            };
        }

        board.Observe(experiment, await experiments(experiment).EndAttempt(attempt, outcome));
    }

    /// <summary>Starts taking back each lease that has expired or whose silo is gone. One slow grain holds up no other.</summary>
    public List<Task> ReclaimLeases()
    {
        var fates = new Dictionary<string, SiloFate>();
        board.ForgetSlots(slot =>
            (fates.TryGetValue(slot.Silo, out var fate) ? fate : fates[slot.Silo] = fateOf(slot.Silo)) != SiloFate.Alive
        );
        return board.Running.Where(ticket => IsForfeit(ticket) && _beingReclaimed.Add(ticket)).ToList().ConvertAll(Reclaim);
    }

    private Renewal Verdict(Heartbeat beat) =>
        board.Find(beat.Experiment) switch
        {
            { IsWanted: true, PromisedTo: null } => Renewal.Renewed,
            { IsWanted: true } => Renewal.Moved,
            _ => Renewal.Unwanted,
        };

    private bool IsForfeit(Ticket ticket) => board.HasExpired(ticket) || (ticket.Holder is { } slot && fateOf(slot.Silo) != SiloFate.Alive);

    private async Task Reclaim(Ticket ticket)
    {
        try
        {
            // The board may not know the attempt's number, if the reply that carried it was lost.
            board.Observe(ticket.Work.Id, await experiments(ticket.Work.Id).Read());
            if (IsForfeit(ticket) && ticket.Known is { Status: ExperimentStatus.Running, Slot: { } slot } state)
            {
                var kind = fateOf(slot.Silo) == SiloFate.Left ? OutcomeKind.Released : OutcomeKind.Lapsed;
                await EndAttempt(ticket.Work.Id, state.Attempt, new Outcome(kind, $"the silo {slot.SiloName} was lost"));
            }
        }
        finally
        {
            _beingReclaimed.Remove(ticket);
        }
    }
}
