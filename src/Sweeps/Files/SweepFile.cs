using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Models;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Search;

namespace GenoPheno.Sweeps.Files;

/// <summary>A value with the place where the user wrote it, so that a later check can point there.</summary>
public sealed record Placed<T>(T Value, Place Place);

/// <summary>The values that one parameter takes. A fixed parameter has one.</summary>
/// <param name="Place">The parameter's key.</param>
public sealed record Axis(Parameter Parameter, IReadOnlyList<Placed<ParameterValue>> Values, bool IsLog, Place Place)
{
    /// <summary>Set for <c>uniform</c> and <c>log_uniform</c>, whose two values are their ends.</summary>
    public bool IsContinuous { get; init; }

    /// <summary>Whether such a range holds only whole numbers.</summary>
    internal bool IsWhole { get; init; }
}

/// <summary>A search in place of the grid over the models' settings.</summary>
public sealed record SearchSpec(bool IsTpe, int Trials);

/// <summary>The <c>data</c> section. An empty list of files means simulated; paths are absolute, with globs expanded.</summary>
public sealed record DataSection(
    IReadOnlyList<Placed<string>> Genotypes,
    IReadOnlyList<Placed<string>> Phenotypes,
    int SimulatedIndividuals,
    IReadOnlyList<Placed<string>> Environments,
    Placed<string>? Split,
    ReadingHints Hints,
    Place Place
)
{
    /// <summary>The correlation beyond which one of two loci is dropped.</summary>
    public double? Prune { get; init; }

    public Placed<string>? CausalLoci { get; init; }

    internal Placed<string>? Folds { get; init; }

    internal Placed<string>? Groups { get; init; }

    /// <summary>Columns of the phenotypes.</summary>
    internal IReadOnlyList<Placed<string>> Covariates { get; init; } = [];

    public bool SimulatesPhenotypes => Phenotypes.Count == 0;

    public IEnumerable<Placed<string>> Files =>
        Genotypes.Concat(Phenotypes).Concat(new[] { Split, CausalLoci, Folds, Groups }.OfType<Placed<string>>());
}

/// <summary>One figure: a parameter along x, a line for each combination of some, and a panel for each of others.</summary>
public sealed record FigureSpec(string X, IReadOnlyList<string> Series, IReadOnlyList<string> Panels)
{
    public const string TestR2 = "test_r2";
    public const string ValR2 = "val_r2";
    public const string MeanPhenotype = "mean_phenotype";

    public static IReadOnlyList<string> Quantities { get; } = [TestR2, ValR2, MeanPhenotype];

    public string Y { get; init; } = TestR2;
}

/// <summary>A sweep file that has passed every check that needs no data.</summary>
/// <param name="Cases">Each case's axes, already laid over <c>parameters</c>. A file without cases has one.</param>
/// <param name="ResolvedYaml">The file with its overrides applied and its paths made absolute.</param>
public sealed record SweepFile(string Name, DataSection Data, IReadOnlyList<IReadOnlyList<Axis>> Cases, string ResolvedYaml, Place Place)
{
    public IReadOnlyList<Placed<FigureSpec>> Figures { get; init; } = [];

    public IReadOnlyList<Placed<string>> Analyses { get; init; } = [];

    public SearchSpec? Search { get; init; }

    public HalvingRule? Halving { get; init; }

    public int Priority { get; init; }

    internal DeviceChoice Device { get; init; }

    /// <summary>Whether each environment's winner is to be trained on everybody.</summary>
    internal bool WantsFinal { get; init; }

    internal Labels Labels { get; init; } = new();

    /// <summary>With the models that the file declares.</summary>
    internal Catalogue Catalogue { get; init; } = Catalogue.BuiltIn;

    /// <summary>Their files, packed.</summary>
    internal IReadOnlyList<byte[]> Archives { get; init; } = [];

    /// <summary>The first use of a model that runs a program; null if there is none.</summary>
    internal Placed<ParameterValue>? FirstCommand =>
        (
            from axes in Cases
            from name in axes.Where(axis => axis.Parameter == ParameterTable.Model).SelectMany(axis => axis.Values)
            let model = Catalogue.Named(name.Value.Text)
            from used in Grid.Bases(model, axes, this).Prepend(new Placed<Model>(model, name.Place))
            where used.Value.Program is not null
            select new Placed<ParameterValue>(used.Value.Name, used.Place)
        ).FirstOrDefault();

    /// <summary>With <c>--set model=…</c>, the file's parameters for other models are no mistake.</summary>
    public bool ModelIsOverridden { get; init; }
}
