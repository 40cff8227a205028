using System.ComponentModel;
using GenoPheno.Genetics.Storage;
using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Silo.Hosting;
using GenoPheno.Silo.Workers;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;
using Prometheus;

namespace GenoPheno.Silo.Slots;

/// <summary>Pulls one experiment after another from the scheduler, and runs each in the worker that it owns.</summary>
internal sealed partial class Slot(
    SlotOffer offer,
    DeviceHealth health,
    CoreShare cores,
    Func<IWorker> startWorker,
    ISchedulerGrain scheduler,
    SiloSettings settings,
    ILogger logger
)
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
                await Task.Delay(health.RestLeft, draining);
                if (await GrainCalls.Persist(() => scheduler.Acquire(offer), Unreachable, draining) is { } lease)
                {
                    using var busy = settings.Metrics.BusySlots.TrackInProgress();
                    LogStarted(logger, lease.Experiment, lease.Attempt, offer.Index, offer.Device);
                    var outcome = Account(lease, await Attempt(lease, draining));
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

    [LoggerMessage(LogLevel.Warning, "{Device} keeps failing, and is set aside for {Minutes:N0} minutes")]
    private static partial void LogSetAside(ILogger logger, string device, double minutes);

    private void Unreachable(Exception error) => LogUnreachable(logger, error.Message);

    private Outcome Account(Lease lease, Outcome outcome)
    {
        var level = outcome.Kind is OutcomeKind.Crashed or OutcomeKind.OutOfMemory ? LogLevel.Warning : LogLevel.Information;
        var summary = outcome.Error ?? outcome.Kind.Word();
        LogEnded(logger, level, lease.Experiment, lease.Attempt, summary);
        settings.Metrics.Attempts(outcome.Kind).Inc();
        if (!health.IsToBlameFor(outcome.Kind))
        {
            return outcome;
        }

        LogSetAside(logger, offer.Device, health.RestLeft.TotalMinutes);
        return new Outcome(OutcomeKind.Released);
    }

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

        var running = _worker.Run(
            new ExperimentJob(StoredJson.FromLine<ExperimentConfig>(lease.Config), lease.Attempt)
            {
                Analysis = Job.Parse(lease.Experiment).Analysis,
                PauseAt = lease.PauseAt,
                Engine = offer.Engine,
                Device = offer.IsGpu ? "cuda" : "cpu",
                Threads = health.Device.Threads,
                MemoryBytes = offer.MemoryBytes,
                BatchPieces = lease.BatchPieces,
            }
        );
        cores.Take();
        var outcome = await new Supervision(lease, _worker, scheduler, cores, settings.Timing).Watch(running, draining);
        cores.Release();
        if (!outcome.IsOrderly)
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
