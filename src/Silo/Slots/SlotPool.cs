using GenoPheno.Grains;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Silo.Hosting;
using GenoPheno.Silo.Workers;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Slots;

/// <summary>All the slots of a silo.</summary>
internal sealed class SlotPool(
    SiloSettings settings,
    ILocalSiloDetails silo,
    IGrainFactory grains,
    Func<Device, IWorker> startWorker,
    ILogger<SlotPool> logger
)
{
    private static readonly TimeSpan HandOverLimit = TimeSpan.FromSeconds(2);

    /// <summary>Trains until <paramref name="draining"/> is cancelled, then checkpoints and hands everything back.</summary>
    public async Task Run(CancellationToken draining)
    {
        var (address, scheduler) = (silo.SiloAddress.ToParsableString(), grains.Scheduler());
        using var abandoned = new CancellationTokenSource();
        await using var countdown = draining.Register(() => abandoned.CancelAfter(settings.Timing.StopGrace + HandOverLimit));
        var devices = settings.Devices.SelectMany(device =>
            Enumerable.Repeat((new DeviceHealth(device, TimeProvider.System), new CoreShare(device)), device.Slots)
        );
        var slots = devices.Select(
            (device, index) =>
            {
                var (health, cores) = device;
                var offer = new SlotOffer(address, silo.Name, index, health.Device.Name, health.Device.Engine, health.Device.MemoryBytes);
                return new Slot(offer, health, cores, () => startWorker(health.Device), scheduler, settings, logger);
            }
        );
        settings.Metrics.Slots.Set(settings.Devices.Sum(device => device.Slots));

        // A slot that faults must be noticed now, and not when the others end.
        await foreach (
            var ended in Task.WhenEach(
                slots.Select(slot => slot.Run(draining, abandoned.Token)).Append(Task.Delay(Timeout.Infinite, draining))
            )
        )
        {
            await (ended.IsFaulted ? ended : Task.CompletedTask);
        }

        // If this is lost, the leases lapse instead.
        await scheduler
            .Leave(address)
            .WaitAsync(HandOverLimit, CancellationToken.None)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
