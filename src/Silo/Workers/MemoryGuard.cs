using GenoPheno.Genetics;

namespace GenoPheno.Silo.Workers;

/// <summary>
/// Ends the largest worker when the silo's memory limit is all but reached. With cgroup v2, Kubernetes has the kernel kill the whole
/// pod at the limit, and a worker's own score does not spare the silo. A worker that outruns the watch still takes the pod along.
/// </summary>
internal sealed class MemoryGuard(MemoryLimit? limit)
{
    private const double MarginShare = 0.1;
    private const double LargestMargin = 2e9;

    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(50);

    private readonly HashSet<WorkerProcess> _workers = [];
    private bool _isWatching;

    /// <summary>The limit is the process's, and so is the guard.</summary>
    public static MemoryGuard Shared { get; } = new(MemoryLimit.Find());

    public void Watch(WorkerProcess worker)
    {
        lock (_workers)
        {
            if (limit is not null && _workers.Add(worker) && !_isWatching)
            {
                _isWatching = true;
                new Thread(() => Patrol(limit)) { IsBackground = true, Name = nameof(MemoryGuard) }.Start();
            }
        }
    }

    public void Release(WorkerProcess worker)
    {
        lock (_workers)
        {
            _workers.Remove(worker);
        }
    }

    private void Patrol(MemoryLimit memory)
    {
        var most = memory.Bytes - Math.Min(MarginShare * memory.Bytes, LargestMargin);
        for (; ; Thread.Sleep(LookEvery))
        {
            lock (_workers)
            {
                if (!(_isWatching = _workers.Count > 0))
                {
                    return;
                }

                // The memory of one that has been ended takes a moment to come back, and no second one must go meanwhile.
                if (memory.Used() > most && !_workers.Any(worker => worker.IsDying))
                {
                    var offender = _workers.MaxBy(worker => MemoryLimit.HeldBy(worker.Id))!;
                    offender.End(
                        $"cannot fit in memory: the worker was ended at {Wording.Bytes(MemoryLimit.HeldBy(offender.Id))}, before the silo reached its limit of {Wording.Bytes(memory.Bytes)}"
                    );
                }
            }
        }
    }
}
