using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Models.Sparse;

/// <summary>A few products of loci, of any order, found by search, over a ridge term for the many small effects.</summary>
internal sealed class SparseDefinition : Model
{
    private const int UsualMaxOrder = 8;

    // Rough figures, since the rounds and the terms depend on the trait. The benchmark shows how near they come.
    private const double TypicalRounds = 20;
    private const double TypicalScreens = 3;
    private const double OperationsPerScreenedBit = 0.25;
    private const double OperationsPerProduct = 0.5;
    private const double OperationsPerDouble = 20;

    /// <summary>Each round makes its tables anew, and those of earlier ones wait for the collector.</summary>
    private const double UncollectedCopies = 3;

    private static readonly Parameter MaxOrder = new("max_order", Domain.Whole(1, 20, "auto"), "auto", Scope.Models, "Highest order")
    {
        Meaning = "The most loci in an interaction; auto is 8.",
        HasNeutralDefault = true,
    };

    public override string Name => "sparse";

    public override IReadOnlyList<Parameter> Parameters => [MaxOrder];

    public override Abilities Abilities => Abilities.Export | Abilities.Interactions;

    public override Cost CostOf(Setting setting)
    {
        var (individuals, loci) = (setting.TrainingIndividuals, (double)setting.Loci);
        var (terms, rank) = (Math.Min(loci, individuals / 20.0), Math.Min(individuals, loci));
        var pool = terms + TermSearch.PlacesFor(individuals);
        var products = individuals * ((pool * pool / 2) + ((pool + (20 * terms)) * loci));
        var solving = (rank * rank * rank / 6) + (pool * rank * (rank + pool) / 2) + (terms * pool * pool);
        var screens = ScreenPlan.Levels(setting.Loci, individuals, MaxOrderOf(setting)).Select((level, index) =>
            (index == 0 ? TypicalScreens : 1) * level.Sum(plan => plan.Work)
        );
        var rounds = TypicalRounds * ((OperationsPerProduct * products) + (OperationsPerDouble * solving));
        return new Cost(rounds + (OperationsPerScreenedBit * screens.Sum()), (2 * loci) + (100 * terms)) { Slowdown = 2, Effect = 1000 };
    }

    public override double Bytes(Setting setting, Means means)
    {
        var (individuals, loci) = (setting.TrainingIndividuals, (double)setting.Loci);
        var pool = TermSearch.MostTerms(individuals) + (1.25 * TermSearch.PlacesFor(individuals));
        var calls = sizeof(float) * (setting.Individuals + 32.0) * (loci + 16);
        var bits = individuals * (loci + (2 * pool)) / 8;
        var slabRows = Math.Min(individuals, DenseProducts.Slab) + (means.Threads * DenseProducts.RowsPerTask);
        var slabs = sizeof(float) * Math.Max(pool, loci) * slabRows;
        var scores = Proposals.ParentsAtOnce(setting.Loci) * loci;
        var tables = sizeof(double) * ((pool * (pool + (2 * Math.Min(individuals, loci)))) + (3 * scores));
        return calls + slabs + (UncollectedCopies * (bits + tables)) + Background.Bytes(individuals, setting.Loci);
    }

    public override Fit Fit(Fitting fitting) => new SparseFitter(fitting, MaxOrderOf(fitting.Setting)).Fit();

    public override IFittedModel Load(Setting setting, SavedModel saved) => SparseModel.FromTensors(setting.Loci, saved.Tensors);

    private static int MaxOrderOf(Setting setting) => setting.Count(MaxOrder) ?? UsualMaxOrder;
}
