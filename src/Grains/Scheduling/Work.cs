using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Grains.Scheduling;

/// <summary>What the scheduler needs to know of an experiment.</summary>
/// <param name="Bytes">Its memory with an engine and a number of batch pieces.</param>
internal sealed record Work(string Id, Func<string> Config, double Operations, bool CanUseGpu, Func<Engine, int, double> Bytes)
{
    public static Work Of(ExperimentConfig config) => new(
        config.Id,
        () => StoredJson.ToLine(config),
        ExperimentCost.Operations(config),
        config.Model.IsAttention,
        (engine, pieces) => ExperimentCost.Bytes(config, engine, batchPieces: pieces));
}

/// <param name="Finished">The experiments that have a result already.</param>
/// <param name="Touched">Those that may have been attempted, so that their grains have something to say.</param>
internal sealed record SweepWork(string Name, int Priority, IReadOnlyList<Work> Experiments, IReadOnlySet<string> Finished, IReadOnlyList<string> Touched);
