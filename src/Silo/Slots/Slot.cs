using System.ComponentModel;
using GenoPheno.Genetics.Storage;
using GenoPheno.Grains;
using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Silo.Hosting;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;
using Prometheus;

namespace GenoPheno.Silo.Slots;

/// <summary>Pulls one job after another from the scheduler, and runs each in one of its device's workers.</summary>
internal sealed partial class Slot(SlotOffer offer, Crew crew, Renewals renewals, IGrainFactory grains, SiloSettings settings, ILogger logger)
{
    private readonly ISchedulerGrain _scheduler = grains.Scheduler();

    public SlotOffer Offer => offer;

    /// <param name="draining">Checkpoint, hand the lease back, and return.</param>
    /// <param name="abandoned">Stop trying to hand it back.</param>
    public async Task Run(CancellationToken draining, CancellationToken abandoned)
    {
        try
        {
            while (!draining.IsCancellationRequested)
            {
                if (crew.Health.Fault is not null)
                {
                    grains.Cluster().Retire(offer).Ignore();
                    await crew.Health.Recovered;
                }
                else if (await GrainCalls.Persist(() => _scheduler.Acquire(offer), Unreachable, draining) is { } lease)
                {
                    using var busy = settings.Metrics.BusySlots.TrackInProgress();
                    LogStarted(logger, lease.Experiment, lease.Attempt, offer.Index, offer.Device);
                    var outcome = await Account(lease, await Attempt(lease, draining), draining);
                    await GrainCalls.Persist(() => _scheduler.EndAttempt(lease.Experiment, lease.Attempt, outcome), Unreachable, abandoned);
                }
                else
                {
                    await crew.Refused();
                }
            }
        }
        catch (OperationCanceledException) when (draining.IsCancellationRequested)
        {
            // The scheduler takes back whatever this slot still holds when the silo leaves.
        }
    }

    [LoggerMessage(LogLevel.Information, "experiment {Experiment}, attempt {Attempt}: started in slot {Slot} on {Device}")]
    private static partial void LogStarted(ILogger logger, string experiment, int attempt, int slot, string device);

    [LoggerMessage("experiment {Experiment}, attempt {Attempt}: {Outcome}")]
    private static partial void LogEnded(ILogger logger, LogLevel level, string experiment, int attempt, string outcome);

    [LoggerMessage(LogLevel.Information, "the scheduler did not answer, and will be asked again: {Reason}")]
    private static partial void LogUnreachable(ILogger logger, string reason);

    private void Unreachable(Exception error) => LogUnreachable(logger, error.Message);

    /// <summary>An attempt that the machine has spoilt is handed back at no cost to its experiment.</summary>
    private async Task<Outcome> Account(Lease lease, Outcome outcome, CancellationToken draining)
    {
        var level = outcome.Kind is OutcomeKind.Crashed or OutcomeKind.OutOfMemory ? LogLevel.Warning : LogLevel.Information;
        var summary = outcome.Error ?? outcome.Kind.Word();
        LogEnded(logger, level, lease.Experiment, lease.Attempt, summary);
        settings.Metrics.Attempts(outcome.Kind).Inc();
        return (outcome.MayBeTheMachines || outcome.Kind == OutcomeKind.Lapsed) && await crew.Health.IsToBlame(draining)
            ? new Outcome(OutcomeKind.Released)
            : outcome;
    }

    private async Task<Outcome> Attempt(Lease lease, CancellationToken draining)
    {
        var job = new ExperimentJob(StoredJson.FromLine<ExperimentConfig>(lease.Config), lease.Attempt)
        {
            Analysis = Job.Parse(lease.Experiment).Analysis,
            PauseAt = lease.PauseAt,
            Engine = offer.Engine,
            Device = crew.Device.TorchName,
            Threads = crew.Device.Threads,
            MemoryBytes = offer.MemoryBytes,
            BatchPieces = lease.BatchPieces,
            AllowsCommands = settings.AllowsCommands,
            IdleLimit = settings.Timing.IdleLimit,
        };
        if (lease.IsAlone)
        {
            await crew.Workers.EndIdle();
        }

        crew.Cores.Take();
        try
        {
            return await crew.Workers.Use(
                worker => new Supervision(lease, worker, renewals, crew.Cores, settings.Timing).Watch(worker.Run(job), draining),
                leavesItFit: outcome => outcome.IsOrderly
            );
        }
        catch (Win32Exception error)
        {
            return new Outcome(OutcomeKind.Crashed, $"no worker could be started: {error.Message}");
        }
        finally
        {
            crew.Cores.Release();
        }
    }
}
