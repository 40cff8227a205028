using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Genetics.Selection;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Planning;

/// <summary>Who trains, validates and is tested in the experiments of one seed and fold.</summary>
/// <param name="Fold">Null without cross-validation.</param>
/// <param name="Hash">Of the sets in the dataset store; null where the seed alone decides.</param>
internal sealed record Partition(long Seed, ParameterValue? Fold, string? Hash, SplitSet[]? Sets)
{
    public Split Split(int individuals) =>
        Sets is null ? Genetics.Selection.Split.BySeed(individuals, Seed) : Genetics.Selection.Split.FromSets(Sets, Seed);
}

/// <summary>Reads a sweep's split, folds and groups, and makes and stores a <see cref="Partition"/> for each seed and fold.</summary>
internal sealed class Partitions
{
    private const int FewestGroups = 3;

    private readonly Dictionary<(long Seed, int? Folds, ParameterValue? Fold), Partition> _made = [];
    private readonly Dictionary<(long Seed, int Folds), int[]> _dealt = [];
    private readonly Workspace _workspace;
    private readonly DataSection _section;
    private readonly int _individuals;
    private readonly SplitSet[]? _sets;
    private readonly int[]? _folds;
    private readonly int[]? _groups;

    public Partitions(DataSection section, GenotypeManifest manifest, Workspace workspace, IPlanningLog log)
    {
        (_section, _workspace, _individuals) = (section, workspace, manifest.Individuals);
        var ids = new Lazy<string[]>(() => [.. Enumerable.Range(0, _individuals).Select(manifest.IdOf)]);
        string?[] Labels(string path, string column, string fate)
        {
            var labels = LabelReader.Read(path, column, ids.Value, section.Hints, log.Warn);
            if (labels.Count(label => label is null) is > 0 and var lacking)
            {
                log.Warn($"{path}: {lacking:N0} of {_individuals:N0} individuals have no {column}, and {fate}");
            }

            return labels;
        }

        _sets = section.Split is { } split ? SplitReader.Read(split.Value, ids.Value, section.Hints, log.Warn) : null;
        _folds = section.Folds is { } folds ? NumberFolds(Labels(folds.Value, "fold", "are left out"), folds.Value) : null;
        _groups = section.Groups is { } groups ? NumberGroups(Labels(groups.Value, "group", "each stands alone")) : null;
        (GivenSplit, Groups) = (_sets is null ? null : Store.PutVector(_sets), _groups is null ? null : Store.PutVector(_groups));
        GivenFolds = _folds?.Max();
        RequireWholeGroups(_folds ?? _sets?.Select(set => (int)set).ToArray(), ids);
    }

    /// <summary>The hash of the sets of data.split.</summary>
    public string? GivenSplit { get; }

    /// <summary>How many data.folds has.</summary>
    public int? GivenFolds { get; }

    /// <summary>One for each group, or else for each individual.</summary>
    public int MostFolds => field > 0 ? field : field = _groups?.Distinct().Count() ?? _individuals;

    /// <summary>The hash of each individual's group.</summary>
    public string? Groups { get; }

    private DatasetStore Store => _workspace.Create().Datasets;

    /// <summary>Refuses a number of folds that the data cannot be dealt into.</summary>
    public void RequirePossible(int folds, Place place)
    {
        var (units, unit) = (MostFolds, _groups is null ? "individuals" : "groups");
        var fault =
            _sets is not null ? "folds and data.split both say who is tested; leave out one of them"
            : GivenFolds is { } given && given != folds ? $"folds is {folds:N0}, but data.folds has {given:N0}; leave it out"
            : folds > units ? $"folds is {folds:N0}, but the data have only {units:N0} {unit}"
            : null;
        if (fault is not null)
        {
            throw new InputException(place, fault);
        }
    }

    /// <param name="fold">Given exactly when <paramref name="folds"/> is.</param>
    public Partition Of(long seed, int? folds, int? fold) =>
        Make(seed, folds, fold is null ? default(ParameterValue?) : fold.Value, dealer =>
            folds is { } count ? dealer.Sets(_folds ?? Dealt(dealer, seed, count), fold) : _sets ?? (_groups is null ? null : dealer.Sets())
        );

    /// <summary>Nobody is tested. Those whom a given split or given folds leave out stay out.</summary>
    public Partition Final(long seed) =>
        Make(seed, null, ExperimentConfig.FinalFold, dealer =>
            dealer.Sets(_folds ?? _sets?.Select(set => (int)set).ToArray() ?? [.. Enumerable.Repeat(1, _individuals)], fold: null)
        );

    // In the order of their labels, so that folds 1 to k keep their numbers.
    private static int[] NumberFolds(string?[] labels, string path)
    {
        var named = labels.OfType<string>().Distinct().OrderBy(Domain.ParseNumber).ThenBy(label => label, StringComparer.Ordinal);
        if (named.First() is var word && Domain.ParseNumber(word) is null && Domain.ParseNumber(named.Last()) is not null)
        {
            throw new InputException(new Place(path), $"the fold {Wording.Quote(word)} is no number, as others are");
        }

        var numbers = named.Index().ToDictionary(label => label.Item, label => label.Index + 1);
        return numbers.Count > 1
            ? Array.ConvertAll(labels, label => label is null ? Folds.None : numbers[label])
            : throw new InputException(new Place(path), "all individuals are in one fold, which leaves none to train on");
    }

    // By their first members, so that renaming a group changes no id.
    private static int[] NumberGroups(string?[] labels)
    {
        var first = new Dictionary<string, int>();
        return [.. labels.Select((label, individual) => label is null || first.TryAdd(label, individual) ? individual : first[label])];
    }

    private int[] Dealt(Folds dealer, long seed, int count) =>
        _dealt.TryGetValue((seed, count), out var folds) ? folds : _dealt[(seed, count)] = dealer.Deal(count);

    private Partition Make(long seed, int? folds, ParameterValue? fold, Func<Folds, SplitSet[]?> divide)
    {
        if (!_made.TryGetValue((seed, folds, fold), out var partition))
        {
            var sets = divide(new Folds(_individuals, _groups, seed));
            var hash = sets == _sets ? GivenSplit : Store.PutVector(sets!);
            _made[(seed, folds, fold)] = partition = new Partition(seed, fold, hash, sets);
        }

        return partition;
    }

    /// <param name="given">Each individual's fold or set, from the user's file; 0 for one that is left out.</param>
    private void RequireWholeGroups(int[]? given, Lazy<string[]> ids)
    {
        if (_groups is null)
        {
            return;
        }

        var groups = Enumerable
            .Range(0, _individuals)
            .Where(individual => given?[individual] != 0)
            .ToLookup(individual => _groups[individual]);
        if (groups.Count < FewestGroups)
        {
            throw new InputException(
                _section.Groups!.Place,
                "training, validation and test each need a group, and there are fewer than three"
            );
        }

        if (
            groups.Select(group => group.DistinctBy(individual => given?[individual]).ToList()).FirstOrDefault(parts => parts.Count > 1) is
            { } apart
        )
        {
            var (one, other) = (Wording.Quote(ids.Value[apart[0]]), Wording.Quote(ids.Value[apart[1]]));
            throw new InputException(
                (_section.Folds ?? _section.Split)!.Place,
                $"it parts {one} from {other}, which data.groups has in one group"
            );
        }
    }
}
