using GenoPheno.Genetics;

namespace GenoPheno.Tests.Grains;

/// <summary>Delivers calls one at a time in a seeded order, and loses, repeats and delays them. All continuations run inline.</summary>
internal sealed class UnreliableNetwork(SeededRandom random)
{
    private readonly List<Action> _inFlight = [];

    public double FaultRate { get; set; }

    public Task<T> Call<T>(Func<Task<T>> call)
    {
        var reply = new TaskCompletionSource<T>();
        async Task Deliver(bool answers)
        {
            var answer = call();
            await ((Task)answer).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            _inFlight.Add(() => _ = answers && reply.TrySetFromTask(answer));
        }

        // A time-out does not cancel the call, which may still arrive at any later time.
        var (isLost, timesOut, isRepeated) = (Fails(), Fails(), Fails());
        Action[] events =
        [
            .. isLost ? [] : (Action[])[() => _ = Deliver(answers: !timesOut)],
            .. isRepeated ? (Action[])[() => _ = Deliver(answers: false)] : [],
            .. isLost || timesOut ? (Action[])[() => reply.TrySetException(new TimeoutException())] : [],
        ];
        _inFlight.AddRange(events);
        return reply.Task;
    }

    /// <summary>Lets other things happen first.</summary>
    public Task Pause()
    {
        var resumed = new TaskCompletionSource();
        _inFlight.Add(resumed.SetResult);
        return resumed.Task;
    }

    /// <summary>Favours the newest, so that some messages stay in flight for very long.</summary>
    public void DeliverOne()
    {
        if (_inFlight.Count > 0)
        {
            var index = Math.Max(random.Next(_inFlight.Count), random.Next(_inFlight.Count));
            var deliver = _inFlight[index];
            _inFlight.RemoveAt(index);
            deliver();
        }
    }

    private bool Fails() => random.NextDouble() < FaultRate;
}
