using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Sweeps.Files.Yaml;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Files;

/// <param name="source">The sweep file's name. Its paths are relative to <paramref name="folder"/>; those from <c>--set</c> are
/// not.</param>
internal sealed class DataSectionReader(string source, string folder)
{
    public static readonly string[] Keys =
    [
        "genotypes",
        "individuals",
        "phenotypes",
        "environments",
        "split",
        "folds",
        "groups",
        "covariates",
        "prune",
        "causal_loci",
        "source",
        .. HintsReader.Settings.Keys,
    ];

    private const string Simulated = "simulated";
    private const int MostEnvironments = 10_000;

    public static readonly Domain Individuals = Domain.Whole(20, DataLimits.Individuals);
    public static readonly Domain Threshold = Domain.Real(0, 1);
    private static readonly Domain Temperature = Domain.Real(-1000, 1000);

    private string? _whereToGet;

    /// <returns>The section, and its YAML with absolute paths.</returns>
    public (DataSection Data, MapNode Resolved) Read(MapNode data)
    {
        data.Allowing("key under data", Keys);
        _whereToGet = data["source"]?.AsScalar("data.source").Text;
        var (genotypes, phenotypes) = (Files(data, "genotypes"), Files(data, "phenotypes"));
        if (genotypes.Count > 0 && data["phenotypes"] is null)
        {
            throw new InputException(data.Place, "data.phenotypes is missing; name the phenotype files, or say simulated");
        }

        if (genotypes.Count > 0 && data["individuals"] is { } individuals)
        {
            throw new InputException(
                individuals.Place,
                "data.individuals applies to simulated genotypes only; to train on fewer, set train_size"
            );
        }

        if (genotypes.Count == 0 && phenotypes.Count > 0)
        {
            throw new InputException(
                phenotypes[0].Place,
                "phenotypes from a file need the genotypes of the same individuals, in data.genotypes"
            );
        }

        var (split, causal) = (OneFile(data, "split"), OneFile(data, "causal_loci"));
        var (folds, groups) = (OneFile(data, "folds"), OneFile(data, "groups"));
        var count = (int)(data["individuals"]?.Read("data.individuals", Individuals).Number ?? 100_000);
        var section = new DataSection(
            genotypes,
            phenotypes,
            count,
            Environments(data, phenotypes.Count == 0),
            split,
            HintsReader.Read(data),
            data.Place
        )
        {
            Prune = data["prune"] is ScalarNode { Text: ParameterTable.None } ? null : data["prune"]?.Read("data.prune", Threshold).Number,
            CausalLoci = causal,
            Folds = folds,
            Groups = groups,
            Covariates = Covariates(data["covariates"], phenotypes.Count == 0),
        };
        (string Key, List<Placed<string>> Files)[] paths =
        [
            ("genotypes", genotypes),
            ("phenotypes", phenotypes),
            ("split", split is null ? [] : [split]),
            ("causal_loci", causal is null ? [] : [causal]),
            ("folds", folds is null ? [] : [folds]),
            ("groups", groups is null ? [] : [groups]),
        ];
        return (section, paths.Aggregate(data, (resolved, entry) => Resolve(resolved, entry.Key, entry.Files)));
    }

    private static MapNode Resolve(MapNode data, string key, List<Placed<string>> files) =>
        files switch
        {
            [] => data,
            [var one] => data.With(key, new ScalarNode(one.Value, one.Place)),
            _ => data.With(key, new ListNode([.. files.Select(file => new ScalarNode(file.Value, file.Place))], data.Place)),
        };

    private static List<Placed<string>> Covariates(Node? node, bool isSimulated) =>
        node is null or ListNode { Items.Count: 0 } ? []
        : isSimulated ? throw new InputException(node.Place, "data.covariates names columns of the phenotypes, and these are simulated")
        :
        [
            .. node.OneOrMany("data.covariates")
                .Select(item => new Placed<string>(item.Read("a covariate", Domain.Name).Text, item.Place))
                .DistinctBy(column => column.Value),
        ];

    private static List<Placed<string>> Environments(MapNode data, bool areTemperatures)
    {
        var (name, domain) = areTemperatures ? ("a temperature in data.environments", Temperature) : ("data.environments", Domain.Name);
        var values = data["environments"]
            ?.OneOrMany("data.environments")
            .SelectMany(item => AxisReader.Values(name, domain, item))
            .Take(MostEnvironments + 1)
            .ToList()
            ?? [];
        return values.Count > MostEnvironments
            ? throw new InputException(values[^1].Place, $"data.environments has more than {MostEnvironments:N0} entries")
            : values.ConvertAll(value => new Placed<string>(value.Value.Text, value.Place));
    }

    private List<Placed<string>> Files(MapNode data, string key) =>
        data[key] is not { } node || (node is ScalarNode word && word.Text.Equals(Simulated, StringComparison.OrdinalIgnoreCase))
            ? []
            : [.. node.OneOrMany($"data.{key}").SelectMany(item => Expand(item.AsScalar($"data.{key}"))).DistinctBy(file => file.Value)];

    private Placed<string>? OneFile(MapNode data, string key) =>
        data[key]?.AsScalar($"data.{key}") is not { } pattern ? null
        : Expand(pattern) is [var one] ? one
        : throw new InputException(pattern.Place, $"{Wording.Quote(pattern.Text)} matches several files, and only one is wanted");

    private List<Placed<string>> Expand(ScalarNode pattern)
    {
        if (pattern.Text.Length == 0 || pattern.Text.Any(char.IsControl))
        {
            throw new InputException(pattern.Place, "expected the name of a file");
        }

        var path = PathPattern.Absolute(pattern.Text, pattern.Place.File == source ? folder : Environment.CurrentDirectory);
        var files = PathPattern.Expand(path);
        var advice =
            pattern.Text.All(char.IsAsciiDigit) ? "; a number of folds goes under parameters"
            : _whereToGet is null ? ""
            : $"; {Wording.Printable(_whereToGet)}";
        return files.Count > 0
            ? files.ConvertAll(file => new Placed<string>(file, pattern.Place))
            : throw new InputException(
                pattern.Place,
                Directory.Exists(path) ? $"{path} is a folder, not a file" : $"no such file: {path}{advice}"
            );
    }
}
