using GenoPheno.Grains;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Silo.Hosting;
using GenoPheno.Silo.Workers;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Slots;

/// <summary>All the slots of a silo.</summary>
internal sealed class SlotPool(SiloSettings settings, ILocalSiloDetails silo, IGrainFactory grains, Func<Device, IWorker> startWorker, ILogger<SlotPool> logger)
{
    private static readonly TimeSpan HandOverLimit = TimeSpan.FromSeconds(2);

    /// <summary>Trains until <paramref name="draining"/> is cancelled, then checkpoints and hands everything back.</summary>
    public async Task Run(CancellationToken draining)
    {
        var (address, scheduler) = (silo.SiloAddress.ToParsableString(), grains.Scheduler());
        using var abandoned = new CancellationTokenSource();
        await using var countdown = draining.Register(() => abandoned.CancelAfter(settings.Timing.StopGrace + HandOverLimit));
        var slots = settings.Devices.SelectMany(device => Enumerable.Repeat(device, device.Slots)).Select((device, index) => new Slot(
            new SlotOffer(address, silo.Name, index, device.Name, device.Engine, device.MemoryBytes), device, () => startWorker(device), scheduler, settings.Timing, logger));
        await Task.WhenAll(slots.Select(slot => slot.Run(draining, abandoned.Token)));

        // If this is lost, the leases lapse instead.
        await scheduler.Leave(address).WaitAsync(HandOverLimit, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
