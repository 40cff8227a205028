using System.Runtime.ExceptionServices;

namespace GenoPheno.Models.Sparse;

/// <summary>
/// Shares tasks among threads. Work is cut into tasks without regard to how many threads there are, and each task has a result of its
/// own, so their number changes nothing.
/// </summary>
/// <param name="pulse">Called before each task, by one thread at a time; it may throw to abandon the work.</param>
internal sealed class Workers(Func<int> threads, Action pulse)
{
    private readonly Lock _gate = new();

    public void Pulse()
    {
        lock (_gate)
        {
            pulse();
        }
    }

    public T[] Map<T>(int count, Func<int, T> task)
    {
        var results = new T[count];
        For(count, index => results[index] = task(index));
        return results;
    }

    /// <summary>Gives each task the first of some items, and their number.</summary>
    public void ForRanges(int count, int size, Action<int, int> task) =>
        For((count + size - 1) / size, range => task(range * size, Math.Min(size, count - (range * size))));

    private void For(int count, Action<int> task)
    {
        var taken = -1;
        void Work(int thread)
        {
            for (int index; (index = Interlocked.Increment(ref taken)) < count;)
            {
                Pulse();
                task(index);
            }
        }

        try
        {
            Parallel.For(0, Math.Min(threads(), count), Work);
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
