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

    private readonly OrderedDictionary<Partition, (LocusPool Pool, int[] Kept)> _pruned = [];
    private readonly Dictionary<string, LocusPool> _causal = [];
    private CausalLoci? _listed;

    /// <summary>Before any pruning.</summary>
    public int Count => names.Count;

    private DatasetStore Store => workspace.Create().Datasets;

    public LocusPool Candidates(Partition partition)
    {
        if (section.Prune is not { } threshold)
        {
            return new LocusPool(names.Count, null);
        }

        if (!_pruned.TryGetValue(partition, out var pruned))
        {
            // Real genotypes with stored sets are the same for every seed.
            var seed = data.Genotypes is null || partition.Hash is null ? partition.Seed : -1;
            var key = new ContentHash()
                .Add($"pruning {PruningVersion} {threshold:R} {seed}")
                .Add((data with { Split = partition.Hash }).Identity());
            var kept = Store.Remember(key, () => Prune(threshold, partition));
            _pruned[partition] = pruned = (new LocusPool(kept.Length, Store.PutVector(kept)), kept);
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
    public string? KeptLociCsv()
    {
        var columns = _pruned.Keys.Any(partition => partition.Fold is not null) ? 4 : 3;
        string Line(params object?[] cells) => Csv.Line(cells.Take(columns));
        var lines = _pruned
            .OrderBy(split => split.Key.Seed)
            .SelectMany(split => split.Value.Kept.Select(locus => Line(split.Key.Seed, names[locus], locus, split.Key.Fold)));
        return _pruned.Count == 0 ? null : string.Concat(lines.Prepend(Line("seed", "locus", "position", "fold")));
    }

    private int[] Prune(double threshold, Partition partition)
    {
        using var matrix = data.OpenGenotypes(Store, partition.Seed);
        var fold = partition.Fold is { } number ? $", fold {number}" : "";
        var kept = Pruner.Prune(matrix, partition.Split(data.Individuals).NonTest, threshold, (count, left) =>
        {
            // A line for each pass of each fold would bury all else.
            if (partition.Fold is null)
            {
                log.Progress($"Pruning at {threshold}, seed {partition.Seed}: {count:N0} loci kept, {left:N0} to decide");
            }
        });
        log.Progress($"Pruning kept {kept.Length:N0} of {names.Count:N0} loci{fold}");
        return kept;
    }
}
