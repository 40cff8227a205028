using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Silo.Workers;

namespace GenoPheno.Silo.Slots;

/// <summary>Watches one attempt: renews its lease, passes on a request to stop, and notices a hang.</summary>
internal sealed class Supervision(Lease lease, IWorker worker, Renewals renewals, CoreShare cores, SlotTiming timing)
{
    private Task<Renewal>? _renewal;
    private WorkerReport _lastReport = worker.Latest;

    // Counted in ticks and not by the clock, so that a silo that was itself suspended does not blame its worker.
    private TimeSpan _silent;
    private TimeSpan _stalled;

    /// <summary>If <paramref name="running"/> has not ended when this returns, the caller must kill the worker.</summary>
    public async Task<Outcome> Watch(Task<Outcome> running, CancellationToken draining)
    {
        while (!await EndsWithin(running, timing.RenewEvery, draining))
        {
            var renewal = Renew();
            if (renewal == Renewal.Lost)
            {
                return new Outcome(OutcomeKind.Released);
            }

            if (draining.IsCancellationRequested || renewal is Renewal.Unwanted or Renewal.Moved)
            {
                worker.RequestStop();
                return await EndsWithin(running, timing.StopGrace, CancellationToken.None) && running.Result.IsOrderly
                    ? running.Result
                    : new Outcome(renewal == Renewal.Unwanted ? OutcomeKind.Cancelled : OutcomeKind.Released);
            }

            if (Hang() is { } hang)
            {
                return new Outcome(OutcomeKind.Crashed, hang);
            }

            worker.UseThreads(cores.Threads);
        }

        // The signal that stops a silo can kill a worker that is still starting up.
        return running.Result.Kind == OutcomeKind.Crashed && draining.IsCancellationRequested
            ? new Outcome(OutcomeKind.Released)
            : running.Result;
    }

    private static async Task<bool> EndsWithin(Task task, TimeSpan limit, CancellationToken interruption)
    {
        await task.WaitAsync(limit, interruption).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return task.IsCompleted;
    }

    /// <summary>
    /// Sends a renewal without waiting for it, and gives the answer to the one before. While the scheduler cannot be reached, training
    /// goes on: if the lease has lapsed meanwhile, the workspace refuses this attempt's files.
    /// </summary>
    private Renewal Renew()
    {
        var answer = _renewal is { IsCompletedSuccessfully: true } ? _renewal.Result : Renewal.Renewed;
        if (_renewal is null or { IsCompleted: true })
        {
            var progress = worker.Latest.Progress;
            _renewal = renewals.Send(new Heartbeat(lease.Experiment, lease.Attempt, progress.Share, progress.Epoch, progress.ValR2));
            _renewal.Ignore();
        }

        return answer;
    }

    private string? Hang()
    {
        var report = worker.Latest;
        _silent = ReferenceEquals(report, _lastReport) ? _silent + timing.RenewEvery : TimeSpan.Zero;
        _stalled = report.Steps == _lastReport.Steps ? _stalled + timing.RenewEvery : TimeSpan.Zero;
        _lastReport = report;
        return _silent >= timing.SilenceLimit ? $"the worker hung: it gave no sign of life for {timing.SilenceLimit.TotalSeconds:N0} s"
            : _stalled >= timing.StallLimit ? $"the worker hung: it made no progress for {timing.StallLimit.TotalSeconds:N0} s"
            : null;
    }
}
