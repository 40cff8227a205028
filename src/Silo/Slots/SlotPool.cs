using GenoPheno.Grains;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Silo.Hosting;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Slots;

/// <summary>All the slots of a silo.</summary>
internal sealed class SlotPool(SiloSettings settings, ILocalSiloDetails silo, IGrainFactory grains, ILogger<SlotPool> logger)
{
    private static readonly TimeSpan HandOverLimit = TimeSpan.FromSeconds(2);

    private readonly List<Crew> _crews =
    [
        .. settings.Devices.Where(device => device.Slots > 0).Select(device => new Crew(device, settings, logger)),
    ];

    /// <summary>Why the CPU, or every GPU, takes no work; null while each kind has a device that does.</summary>
    public string? Fault =>
        _crews
            .GroupBy(crew => crew.Device.IsGpu, crew => crew.Health.Fault)
            .FirstOrDefault(faults => faults.All(fault => fault is not null))
            ?.First();

    /// <summary>Ends when each working device has next asked for work and got none.</summary>
    public Task NextRefusal() => Task.WhenAll(_crews.Where(crew => crew.Health.Fault is null).Select(crew => crew.NextRefusal));

    /// <summary>Trains until <paramref name="draining"/> is cancelled, then checkpoints and hands everything back.</summary>
    public async Task Run(CancellationToken draining)
    {
        var address = silo.SiloAddress.ToParsableString();
        using var abandoned = new CancellationTokenSource();
        await using var countdown = draining.Register(() => abandoned.CancelAfter(settings.Timing.StopGrace + HandOverLimit));
        var renewals = new Renewals(grains);
        var slots = _crews
            .SelectMany(crew => Enumerable.Repeat(crew, crew.Device.Slots))
            .Select((crew, index) => new Slot(Offer(address, index, crew.Device), crew, renewals, grains, settings, logger))
            .ToList();
        await grains
            .Cluster()
            .Announce([.. slots.Select(slot => slot.Offer)])
            .WaitAsync(draining)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        settings.Metrics.Slots.Set(slots.Count);

        try
        {
            // A slot that faults must be noticed now, and not when the others end.
            var running = slots.Select(slot => slot.Run(draining, abandoned.Token)).Append(Task.Delay(Timeout.Infinite, draining));
            await foreach (var ended in Task.WhenEach(running))
            {
                await (ended.IsFaulted ? ended : Task.CompletedTask);
            }
        }
        finally
        {
            await Task.WhenAll(_crews.Select(crew => crew.Workers.EndIdle()));
        }

        // If this is lost, the leases lapse instead.
        await grains
            .Scheduler()
            .Leave(address)
            .WaitAsync(HandOverLimit, CancellationToken.None)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private SlotOffer Offer(string address, int index, Device device) =>
        new(address, silo.Name, index, device.Name, device.Engine, device.MemoryBytes) { AllowsCommands = settings.AllowsCommands };
}
