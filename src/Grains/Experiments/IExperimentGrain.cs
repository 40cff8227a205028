using GenoPheno.Grains.Scheduling;

namespace GenoPheno.Grains.Experiments;

/// <summary>The one authority on whether an experiment runs, and where. Each call answers with the state that it leaves.</summary>
[Alias("experiment")]
public interface IExperimentGrain : IGrainWithStringKey
{
    [Alias("read")]
    Task<ExperimentState> Read();

    [Alias("start")]
    Task<ExperimentState> Start(SlotOffer slot, string sweep);

    [Alias("end")]
    Task<ExperimentState> EndAttempt(int attempt, Outcome outcome);

    /// <summary>Requeues it if it has failed or was cancelled.</summary>
    [Alias("retry")]
    Task<ExperimentState> Retry();
}
