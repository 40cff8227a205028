using GenoPheno.Genetics;

namespace GenoPheno.Models.Boosted;

/// <summary>How the trees of one experiment are grown.</summary>
internal sealed record BoostingOptions(int MostTrees, int Leaves, double Shrinkage, int Loci, long Seed)
{
    /// <summary>Beyond this, LightGBM computes a leaf's histograms again.</summary>
    public const int HistogramMegabytes = 500;

    /// <summary>Threads meet several times for each split. With less work than this, that costs more than they gain.</summary>
    private const double CallsPerThread = 5e5;

    /// <summary>The rounds without a lower validation error after which growth ends.</summary>
    public double Patience => Math.Max(10, Math.Min(3 / Shrinkage, MostTrees));

    /// <summary>About where validation ends most fits.</summary>
    public double TypicalTrees => Math.Min(MostTrees, 25 / Shrinkage);

    /// <summary>For each tree. A few loci are all needed for their interactions; among many, neighbours stand in for each other.</summary>
    public double ShareOfLoci => Math.Min(1, Math.Pow(64.0 / Loci, 0.25));

    public double MostNodes => 2.0 * MostTrees * Leaves;

    public static int LeavesFor(int individuals) => Math.Clamp((int)Math.Round(Math.Sqrt(individuals) / 2), 4, 64);

    /// <summary>In LightGBM's own words.</summary>
    public string ToParameters(int individuals, int threads) =>
        string.Join(
            ' ',
            "objective=regression metric=none verbosity=-1 min_data_in_leaf=5 lambda_l2=1",
            FormattableString.Invariant($"num_leaves={Leaves} learning_rate={Shrinkage:R} feature_fraction={ShareOfLoci:R}"),
            $"bagging_fraction=0.6 bagging_freq={(individuals < 20 ? 0 : 1)} histogram_pool_size={HistogramMegabytes}",

            // The bins are ours.
            "min_data_in_bin=1 feature_pre_filter=false use_missing=false enable_bundle=false is_enable_sparse=false",

            // Column by column, one thread sums each histogram, so their number changes nothing.
            $"force_col_wise=true num_threads={(int)Math.Clamp((double)individuals * Loci / CallsPerThread, 1, threads)}",
            $"deterministic=true seed={new SeededRandom(Seed, "trees").Next(int.MaxValue)}"
        );
}
