using GenoPheno.Grains.Scheduling;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Silo.Slots;

/// <summary>The CPU or one GPU, with the slots that share it.</summary>
/// <param name="GpuId">What <c>CUDA_VISIBLE_DEVICES</c> must say for a worker to see this GPU alone; null for the CPU.</param>
public sealed record Device(string Name, int Slots, int Threads, Engine Engine, long MemoryBytes, string? GpuId = null)
{
    /// <summary>What a worker takes before it has a job.</summary>
    private const long WorkerBytes = 150_000_000;

    /// <summary>Whether a job may have more threads while other slots are idle; not where the user has set them.</summary>
    public bool LendsCores { get; init; }

    internal bool IsGpu => GpuId is not null;

    /// <summary>As libtorch names it, in a worker that sees no other GPU.</summary>
    internal string TorchName
    {
        get => field ?? (IsGpu ? "cuda" : "cpu");
        init;
    }

    /// <summary>The CPU, kept busy unless told otherwise. .NET reports a container's limits here, not the machine's size.</summary>
    public static Device Cpu(int? slots, int? threads, Engine engine, int coresTaken = 0) =>
        Cpu(slots, threads, engine, Math.Max(1, Environment.ProcessorCount - coresTaken), GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    internal static Device Cpu(int? slots, int? threads, Engine engine, int cores, long memoryBytes)
    {
        // By default, idle workers may take no more than half of the memory.
        var count = slots ?? (int)Math.Max(1, Math.Min(cores / (threads ?? 1), memoryBytes / 2 / WorkerBytes));
        var free = Math.Max(memoryBytes / 4, memoryBytes - (count * WorkerBytes));
        return new Device(SlotOffer.Cpu, count, threads ?? Math.Max(1, cores / Math.Max(count, 1)), engine, free)
        {
            LendsCores = threads is null && count <= cores,
        };
    }
}
