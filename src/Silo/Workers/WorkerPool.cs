using System.Collections.Concurrent;

namespace GenoPheno.Silo.Workers;

/// <summary>One device's workers. An idle one is kept for the next job, since starting one takes longer than a small experiment.</summary>
internal sealed class WorkerPool(Func<IWorker> start) : IAsyncDisposable
{
    private readonly ConcurrentStack<IWorker> _idle = [];

    /// <summary>Lends a worker for one task, and keeps it afterwards if it is fit for another.</summary>
    /// <exception cref="System.ComponentModel.Win32Exception">None could be started.</exception>
    public async Task<T> Use<T>(Func<IWorker, Task<T>> task, Func<T, bool> leavesItFit)
    {
        var (worker, isFit) = (await Take(), false);
        try
        {
            var result = await task(worker);
            isFit = leavesItFit(result) && worker.IsAlive;
            return result;
        }
        finally
        {
            if (isFit)
            {
                _idle.Push(worker);
            }
            else
            {
                await worker.DisposeAsync();
            }
        }
    }

    /// <summary>Nothing but the end of its process makes a worker give back the GPU memory that it has used.</summary>
    public async Task EndIdle()
    {
        while (_idle.TryPop(out var worker))
        {
            await worker.DisposeAsync();
        }
    }

    public async ValueTask DisposeAsync() => await EndIdle();

    private async Task<IWorker> Take()
    {
        while (_idle.TryPop(out var worker))
        {
            if (worker.IsAlive)
            {
                return worker;
            }

            await worker.DisposeAsync();
        }

        return start();
    }
}
