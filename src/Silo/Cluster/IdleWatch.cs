using System.Diagnostics;
using GenoPheno.Grains;
using GenoPheno.Grains.Sweeps;
using GenoPheno.Silo.Hosting;
using GenoPheno.Silo.Slots;

namespace GenoPheno.Silo.Cluster;

/// <summary>Tells a silo under a batch scheduler when it can give its allocation back.</summary>
internal sealed class IdleWatch(SiloNode node, SiloSettings settings)
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(500);

    /// <summary>Ends once the silo has run nothing for <paramref name="limit"/>, and no sweep would be stranded by its leaving.</summary>
    public async Task Until(TimeSpan limit, CancellationToken stopping)
    {
        var (idle, attempts, metrics) = (Stopwatch.StartNew(), 0.0, settings.Metrics);
        while (true)
        {
            await Task.Delay(LookEvery, stopping);
            if (metrics.BusySlots.Value > 0 || attempts != metrics.AttemptsEnded)
            {
                attempts = metrics.AttemptsEnded;
                idle.Restart();
            }
            else if (idle.Elapsed >= limit && await IsRefusedWork(stopping) && !await IsNeeded() && attempts == metrics.AttemptsEnded)
            {
                return;
            }
        }
    }

    /// <summary>Free slots prove nothing until the scheduler has told them that it has nothing for them.</summary>
    private async Task<bool> IsRefusedWork(CancellationToken stopping)
    {
        var refused = node.Service<SlotPool>().NextRefusal();
        await refused.WaitAsync(10 * LookEvery, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return refused.IsCompleted;
    }

    // An MLflow server that is away is not waited for, since `sync` can finish that job.
    private static bool AwaitsSteward(SweepSnapshot sweep) =>
        sweep is { IsAtRest: true, Notes: { IsDone: false } and not { IsReported: true, Tracking.Problem: not null } };

    private async Task<bool> IsNeeded()
    {
        try
        {
            var scheduler = node.Grains.Scheduler();
            var sweeps = await Task.WhenAll((await scheduler.OpenSweeps()).Select(name => node.Grains.Sweep(name).Read()));
            var members = node.Service<IClusterMembershipService>().CurrentSnapshot;
            var attended = (await scheduler.Status())
                .Slots.Where(slot => members.GetSiloStatus(SiloAddress.FromParsableString(slot.Slot.Silo)) == SiloStatus.Active)
                .Select(slot => slot.Experiment)
                .ToHashSet();

            // A job whose silo has died is about to be queued again.
            var isOrphaned = sweeps.SelectMany(sweep => sweep.Progress?.Running ?? []).Any(beat => !attended.Contains(beat.Experiment));
            return isOrphaned || sweeps.Any(AwaitsSteward) || settings.Metrics.BusySlots.Value > 0;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // The scheduler is moving to another silo, and may have work once it has.
            return true;
        }
    }
}
