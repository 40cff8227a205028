using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;
using static GenoPheno.Sweeps.Parameters.ParameterTable;

namespace GenoPheno.Sweeps.Search;

/// <summary>
/// What it takes to train any of a sweep's configurations on everybody. Such a model is refitted, so that validation makes its choices
/// once more, and it has no test set.
/// </summary>
/// <param name="Key">Differs whenever the sweep's experiments do.</param>
/// <param name="Split">The hash of the sets.</param>
/// <param name="Loci">The hash of those that pruning keeps; null where nothing is pruned.</param>
/// <param name="Training">By environment, how many individuals are in the training set.</param>
internal sealed record Finale(string Key, long Seed, string Split, string? Loci, int LocusCount, Dictionary<string, int> Training)
{
    public static Finale Of(SweepData data, List<ExperimentConfig> experiments, string key)
    {
        var partition = data.Partitions.Final(experiments[0].Seed);
        var (pool, environments) = (data.Loci.Candidates(partition), experiments.SelectMany(config => config.Environments).Distinct());
        var training = environments.ToDictionary(name => name, name => data.Sizes(name, partition).Train);
        return new Finale(key, partition.Seed, partition.Hash!, pool.Hash, pool.Count, training);
    }

    public ExperimentConfig For(ExperimentConfig winner)
    {
        var isCausal = winner[Pick]?.Text == Causal;
        var loci = (int)winner.Number(ParameterTable.Loci);
        var settings = new Dictionary<string, ParameterValue>
        {
            [ParameterTable.Loci.Name] = isCausal ? loci : winner.HasAllPruned ? LocusCount : Math.Min(loci, LocusCount),
            [ParameterTable.Seed.Name] = Seed,
            [TrainSize.Name] = Everything,
            [HeldOutSize.Name] = winner[HeldOut] is null ? None : Everything,
            [Folds.Name] = None,
            [Fold.Name] = ExperimentConfig.FinalFold,
            [Refit.Name] = True,
        };
        var onEverybody = winner with
        {
            Data = winner.Data with { Split = Split, Loci = isCausal ? winner.Data.Loci : Loci },
            TrainingIndividuals = winner.Environments.Max(name => Training[name]),
            Inputs = winner.Inputs?.Select(For).ToList(),
        };
        return onEverybody.With(settings);
    }
}
