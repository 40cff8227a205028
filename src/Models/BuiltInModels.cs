using GenoPheno.Models.Attention;
using GenoPheno.Models.Baselines;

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
        new Sparse.SparseDefinition(),
        new Kernel.KernelDefinition(),
        new Boosted.BoostedDefinition(),
        new Mlp.MlpDefinition(),
    ];
}
