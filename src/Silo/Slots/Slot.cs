using System.ComponentModel;
using GenoPheno.Genetics.Storage;
using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Silo.Workers;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Slots;

/// <summary>Pulls one experiment after another from the scheduler, and runs each in the worker that it owns.</summary>
internal sealed partial class Slot(SlotOffer offer, Device device, Func<IWorker> startWorker, ISchedulerGrain scheduler, SlotTiming timing, ILogger logger)
{
    private IWorker? _worker;

    /// <param name="draining">Checkpoint, hand the lease back, and return.</param>
    /// <param name="abandoned">Stop trying to hand it back.</param>
    public async Task Run(CancellationToken draining, CancellationToken abandoned)
    {
        try
        {
            while (!draining.IsCancellationRequested)
            {
                if (await GrainCalls.Persist(() => scheduler.Acquire(offer), Unreachable, draining) is { } lease)
                {
                    LogStarted(logger, lease.Experiment, lease.Attempt, offer.Index, offer.Device);
                    var outcome = await Attempt(lease, draining);
                    var level = outcome.Kind is OutcomeKind.Crashed or OutcomeKind.OutOfMemory ? LogLevel.Warning : LogLevel.Information;
                    var summary = outcome.Error ?? outcome.Kind.Word();
                    LogEnded(logger, level, lease.Experiment, lease.Attempt, summary);
                    await GrainCalls.Persist(() => scheduler.EndAttempt(lease.Experiment, lease.Attempt, outcome), Unreachable, abandoned);
                }
            }
        }
        catch (OperationCanceledException) when (draining.IsCancellationRequested)
        {
            // The scheduler takes back whatever this slot still holds when the silo leaves.
        }
        finally
        {
            await DiscardWorker();
        }
    }

    [LoggerMessage(LogLevel.Information, "experiment {Experiment}, attempt {Attempt}: started in slot {Slot} on {Device}")]
    private static partial void LogStarted(ILogger logger, string experiment, int attempt, int slot, string device);

    [LoggerMessage("experiment {Experiment}, attempt {Attempt}: {Outcome}")]
    private static partial void LogEnded(ILogger logger, LogLevel level, string experiment, int attempt, string outcome);

    [LoggerMessage(LogLevel.Information, "the scheduler did not answer, and will be asked again: {Reason}")]
    private static partial void LogUnreachable(ILogger logger, string reason);

    private void Unreachable(Exception error) => LogUnreachable(logger, error.Message);

    private async Task<Outcome> Attempt(Lease lease, CancellationToken draining)
    {
        if (_worker is not { IsAlive: true })
        {
            await DiscardWorker();
            try
            {
                _worker = startWorker();
            }
            catch (Win32Exception error)
            {
                return new Outcome(OutcomeKind.Crashed, $"no worker could be started: {error.Message}");
            }
        }

        var running = _worker.Run(new ExperimentJob(StoredJson.FromLine<ExperimentConfig>(lease.Config), lease.Attempt)
        {
            Engine = device.Engine,
            Device = offer.IsGpu ? "cuda" : "cpu",
            Threads = device.Threads,
            MemoryBytes = device.MemoryBytes,
            BatchPieces = lease.BatchPieces,
        });
        var outcome = await new Supervision(lease, _worker, scheduler, timing).Watch(running, draining);
        if (outcome.Kind is not (OutcomeKind.Finished or OutcomeKind.Failed))
        {
            await DiscardWorker();
        }

        return outcome;
    }

    private async Task DiscardWorker()
    {
        if (Interlocked.Exchange(ref _worker, null) is { } worker)
        {
            await worker.DisposeAsync();
        }
    }
}
