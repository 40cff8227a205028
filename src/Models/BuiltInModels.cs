using GenoPheno.Models.Attention;
using GenoPheno.Models.Baselines;
using GenoPheno.Models.Boosted;
using GenoPheno.Models.Borrow;
using GenoPheno.Models.Ensemble;
using GenoPheno.Models.Kernel;
using GenoPheno.Models.Mlp;
using GenoPheno.Models.Sparse;

namespace GenoPheno.Models;

/// <summary>The one list of models. Nothing else outside a model's own folder names it.</summary>
internal static class BuiltInModels
{
    public static Model Default { get; } = new AttentionDefinition(isMultiEnvironment: false);

    /// <summary>Machines are tried and timed on the paper's model.</summary>
    public static IYardstick Yardstick { get; } = new AttentionYardstick();

    /// <summary>In the order of legends, which also gives each its colour.</summary>
    public static List<Model> All { get; } =
    [
        new RidgeDefinition(hasPairs: false),
        new RidgeDefinition(hasPairs: true),
        Default,
        new AttentionDefinition(isMultiEnvironment: true),
        new SparseDefinition(),
        new KernelDefinition(),
        new BoostedDefinition(),
        new MlpDefinition(),
        new EnsembleDefinition(),
        new BorrowDefinition(usualBase: new SparseDefinition()),
    ];
}
