using GenoPheno.Silo.Hosting;
using GenoPheno.Silo.Workers;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Slots;

/// <summary>What the slots of one device share.</summary>
internal sealed class Crew
{
    public Crew(Device device, SiloSettings settings, ILogger logger)
    {
        (Device, Workers, Cores) = (device, settings.WorkersFor(device), new CoreShare(device));
        Health = new DeviceHealth(device, Workers, settings, logger);
    }

    public Device Device { get; }

    public WorkerPool Workers { get; }

    public CoreShare Cores { get; }

    public DeviceHealth Health { get; }
}
