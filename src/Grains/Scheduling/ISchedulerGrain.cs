using GenoPheno.Grains.Experiments;

namespace GenoPheno.Grains.Scheduling;

/// <summary>Hands experiments to the slots that ask for them. There is one. Every call is safe to repeat.</summary>
[Alias("scheduler")]
public interface ISchedulerGrain : IGrainWithIntegerKey
{
    /// <summary>Queues a sweep from its plan in the workspace.</summary>
    /// <param name="retry">Whether its failed experiments are queued too.</param>
    [Alias("admit"), ResponseTimeout("00:10:00")]
    Task Admit(string sweep, bool retry);

    /// <summary>Stops those of a sweep's experiments that no other sweep wants. The sweep stays open.</summary>
    [Alias("withdraw")]
    Task Withdraw(string sweep);

    [Alias("close")]
    Task Close(string sweep);

    /// <summary>The sweeps that are running, or whose report or tracking is still to be done.</summary>
    [Alias("open-sweeps")]
    Task<string[]> OpenSweeps();

    /// <returns>Null for a sweep that is not open.</returns>
    [Alias("progress")]
    Task<SweepProgress?> Progress(string sweep);

    /// <summary>For each queued job, what it waits for.</summary>
    [Alias("obstacles")]
    Task<Dictionary<string, string>> Obstacles(string sweep);

    [Alias("status")]
    Task<ClusterStatus> Status();

    /// <summary>The folders that the silo hosting the scheduler lets sweep files read from.</summary>
    [Alias("data-folders")]
    Task<string[]> DataFolders();

    /// <summary>Waits a moment for work that fits the slot.</summary>
    [Alias("acquire")]
    Task<Lease?> Acquire(SlotOffer slot);

    [Alias("renew")]
    Task<Renewal> Renew(Heartbeat beat);

    [Alias("end")]
    Task EndAttempt(string experiment, int attempt, Outcome outcome);

    /// <summary>The silo takes no more work, and what it still holds is requeued at no cost.</summary>
    [Alias("leave")]
    Task Leave(string silo);
}
