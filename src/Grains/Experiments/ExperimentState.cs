using GenoPheno.Grains.Scheduling;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Grains.Experiments;

/// <summary>
/// An experiment's state machine. Every transition may be repeated, and one that does not apply returns the state itself.
/// </summary>
[GenerateSerializer, Immutable, Alias("experiment-state")]
public sealed record ExperimentState
{
    public const int MostCrashes = 3;

    /// <summary>Once in company, once alone, and then with the batch in 4, 16 and 64 pieces.</summary>
    public const int MostOutOfMemory = 5;

    /// <summary>Lost silos are rarely the experiment's fault, but one that takes its silo down must not do so for ever.</summary>
    public const int MostLapses = 20;

    [Id(0)]
    public ExperimentStatus Status { get; init; }

    /// <summary>Only ever rises, so it tells a late report or file from a current one.</summary>
    [Id(1)]
    public int Attempt { get; init; }

    /// <summary>Rises with every change, so that of two replies the newer can be told.</summary>
    [Id(2)]
    public long Version { get; init; }

    /// <summary>The slot of the latest attempt.</summary>
    [Id(3)]
    public SlotOffer? Slot { get; init; }

    /// <summary>The sweep on whose behalf the latest attempt ran.</summary>
    [Id(4)]
    public string? Sweep { get; init; }

    [Id(5)]
    public int Crashes { get; init; }

    [Id(6)]
    public int OutOfMemory { get; init; }

    [Id(7)]
    public int Lapses { get; init; }

    [Id(8)]
    public string? Error { get; init; }

    [Id(9)]
    public DateTimeOffset? Started { get; init; }

    [Id(10)]
    public DateTimeOffset? Ended { get; init; }

    /// <summary>While it is stopped, the epochs that it has trained.</summary>
    [Id(11)]
    public int StoppedAt { get; init; }

    /// <summary>The name of a silo on which it would have failed for good, had there been no other to try it.</summary>
    [Id(12)]
    internal string? Accuser { get; init; }

    /// <param name="lastClaim">The highest attempt that the workspace knows of, which may have come from another cluster.</param>
    public ExperimentState Start(SlotOffer slot, string sweep, int lastClaim, DateTimeOffset now) =>
        Status is ExperimentStatus.Queued or ExperimentStatus.Cancelled or ExperimentStatus.Stopped
            ? Becoming(ExperimentStatus.Running) with
            {
                Attempt = Math.Max(Attempt, lastClaim) + 1,
                Slot = slot,
                Sweep = sweep,
                Started = Started ?? now,
                Ended = null,
            }
            : this;

    public ExperimentState End(int attempt, Outcome outcome, DateTimeOffset now)
    {
        if (Status != ExperimentStatus.Running || attempt != Attempt)
        {
            return this;
        }

        var next = outcome.Kind switch
        {
            OutcomeKind.Finished => Becoming(ExperimentStatus.Finished) with { Error = null },
            OutcomeKind.Failed => Becoming(ExperimentStatus.Failed) with { Error = outcome.Error },
            OutcomeKind.Crashed => Setback(Crashes + 1, MostCrashes, outcome) with { Crashes = Crashes + 1 },
            OutcomeKind.OutOfMemory => Setback(OutOfMemory + 1, MostOutOfMemory, outcome) with { OutOfMemory = OutOfMemory + 1 },
            OutcomeKind.Lapsed => Setback(Lapses + 1, MostLapses, outcome) with { Lapses = Lapses + 1 },
            OutcomeKind.Cancelled => Becoming(ExperimentStatus.Cancelled),
            OutcomeKind.Paused => Becoming(ExperimentStatus.Stopped) with { StoppedAt = outcome.Epochs },
            _ => Becoming(ExperimentStatus.Queued),
        };
        var isOnOneSilosWord = next.Status == ExperimentStatus.Failed && (Accuser is null || Accuser == Slot?.SiloName);
        return isOnOneSilosWord && outcome.AnotherSiloCouldTry
            ? next with
            {
                Status = ExperimentStatus.Queued,
                Accuser = Slot?.SiloName,
                Crashes = 0,
                Lapses = 0,
                Ended = now,
            }
            : next with
            {
                Ended = now,
            };
    }

    /// <summary>Back to the queue with a clean slate, unless it is queued, running or stopped.</summary>
    public ExperimentState Requeue() =>
        Status is ExperimentStatus.Queued or ExperimentStatus.Running or ExperimentStatus.Stopped
            ? this
            : Becoming(ExperimentStatus.Queued) with
            {
                Crashes = 0,
                OutOfMemory = 0,
                Lapses = 0,
                Error = null,
                Accuser = null,
            };

    internal ExperimentRecord ToRecord() =>
        new(Status, Attempt)
        {
            Error = Error,
            Silo = Slot?.SiloName,
            Device = Slot?.Device,
            Engine = Slot?.Engine.Word(),
            Sweep = Sweep,
            Started = Started,
            Ended = Ended,
        };

    private ExperimentState Becoming(ExperimentStatus status) => this with { Status = status, Version = Version + 1, StoppedAt = 0 };

    private ExperimentState Setback(int count, int most, Outcome outcome) =>
        count < most
            ? Becoming(ExperimentStatus.Queued) with
            {
                Error = outcome.Error,
            }
            : Becoming(ExperimentStatus.Failed) with
            {
                Error = $"{outcome.Error} (gave up after {count} attempts)",
            };
}
