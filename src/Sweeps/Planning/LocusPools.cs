using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Genetics.Selection;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Planning;

/// <summary>The loci that an experiment picks from.</summary>
/// <param name="Hash">Their list in the dataset store; null for all of the data's.</param>
internal sealed record LocusPool(int Count, string? Hash);

/// <summary>Prunes the loci once for each split, and looks up the causal ones once for each set of environments.</summary>
internal sealed class LocusPools(
    DataSection section,
    DataReference data,
    IReadOnlyList<string> names,
    Workspace workspace,
    IPlanningLog log
)
{
    private const int PruningVersion = 1;

    private readonly SortedDictionary<long, (LocusPool Pool, int[] Kept)> _pruned = [];
    private readonly Dictionary<string, LocusPool> _causal = [];
    private CausalLoci? _listed;

    private DatasetStore Store => workspace.Create().Datasets;

    public LocusPool Candidates(long seed)
    {
        if (section.Prune is not { } threshold)
        {
            return new LocusPool(names.Count, null);
        }

        if (!_pruned.TryGetValue(seed, out var pruned))
        {
            // Real genotypes with a split file are the same for every seed.
            var dependsOnSeed = data.Genotypes is null || data.Split is null;
            var key = new ContentHash().Add($"pruning {PruningVersion} {threshold:R} {(dependsOnSeed ? seed : -1)}").Add(data.Identity());
            var kept = Store.Remember(key, () => Prune(threshold, seed));
            _pruned[seed] = pruned = (new LocusPool(kept.Length, Store.PutVector(kept)), kept);
        }

        return pruned.Pool;
    }

    /// <summary>Causal loci are taken as they are named, whatever pruning would drop.</summary>
    public LocusPool Causal(IReadOnlyCollection<string> environments, Place askedAt)
    {
        var key = string.Join('\n', environments);
        if (!_causal.TryGetValue(key, out var pool))
        {
            var file = section.CausalLoci
                ?? throw new InputException(askedAt, "pick: causal needs data.causal_loci, the file that lists them");
            var loci = (_listed ??= new CausalLoci(file.Value, names, section.Hints, log.Warn)).In(environments);
            _causal[key] = pool = new LocusPool(loci.Length, Store.PutVector(loci));
        }

        return pool;
    }

    /// <summary>Null where nothing was pruned.</summary>
    public string? KeptLociCsv() =>
        _pruned.Count == 0
            ? null
            : string.Concat(
                _pruned
                    .SelectMany(split => split.Value.Kept.Select(locus => Csv.Line(split.Key, names[locus], locus)))
                    .Prepend(Csv.Line("seed", "locus", "position"))
            );

    private int[] Prune(double threshold, long seed)
    {
        using var matrix = data.OpenGenotypes(Store, seed);
        var kept = Pruner.Prune(matrix, data.ReadSplit(Store, seed).NonTest, threshold, (count, left) =>
            log.Progress($"Pruning at {threshold}, seed {seed}: {count:N0} loci kept, {left:N0} to decide")
        );
        log.Progress($"Pruning kept {kept.Length:N0} of {names.Count:N0} loci");
        return kept;
    }
}
