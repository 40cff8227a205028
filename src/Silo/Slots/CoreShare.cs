namespace GenoPheno.Silo.Slots;

/// <summary>Lends the cores of a device's idle slots to its busy ones, so that the last experiments of a sweep use them all.</summary>
internal sealed class CoreShare(Device device)
{
    private int _busy;

    public int Threads => device.LendsCores ? device.Slots * device.Threads / Math.Max(Volatile.Read(ref _busy), 1) : device.Threads;

    public void Take() => Interlocked.Increment(ref _busy);

    public void Release() => Interlocked.Decrement(ref _busy);
}
