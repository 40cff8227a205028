using GenoPheno.Silo.Hosting;
using GenoPheno.Silo.Workers;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Slots;

/// <summary>What the slots of one device share.</summary>
internal sealed class Crew
{
    private TaskCompletionSource _refused = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Crew(Device device, SiloSettings settings, ILogger logger)
    {
        (Device, Workers, Cores) = (device, settings.WorkersFor(device), new CoreShare(device));
        Health = new DeviceHealth(device, Workers, settings, logger);
    }

    public Device Device { get; }

    public WorkerPool Workers { get; }

    public CoreShare Cores { get; }

    public DeviceHealth Health { get; }

    public Task NextRefusal => Volatile.Read(ref _refused).Task;

    /// <summary>The scheduler had nothing for one of the slots. An idle worker would keep its share of a GPU's memory.</summary>
    public Task Refused()
    {
        Interlocked.Exchange(ref _refused, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        return Device.IsGpu ? Workers.EndIdle() : Task.CompletedTask;
    }
}
