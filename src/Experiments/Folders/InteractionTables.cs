using GenoPheno.Models;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>The files of a model with <see cref="Abilities.Interactions"/>, in the phenotype's own units.</summary>
internal static class InteractionTables
{
    public static string FoundIn(ExperimentFolder experiment) => Path.Combine(experiment.Root, "interactions.csv");

    /// <summary>Only a simulated trait has this.</summary>
    public static string TrueIn(ExperimentFolder experiment) => Path.Combine(experiment.Root, "true-interactions.csv");

    /// <summary>Each file's path and text.</summary>
    public static IEnumerable<(string Path, string Text)> Of(IInteracting model, Problem problem, ExperimentFolder experiment)
    {
        var (truth, unit) = (problem.Environments[0].Truth, problem.Environments[0].Scale.Deviation);
        string Named(int[] loci) => string.Join('*', loci.Select(locus => problem.LocusNames[locus]));
        string Line(object?[] cells, object? ifSimulated) => Csv.Line(truth is null ? cells : [.. cells, ifSimulated]);

        var rows = model.Interactions.OrderByDescending(found => found.VarianceShare).Select(found =>
            Line(
                [Named(found.Loci), found.Loci.Length, unit * found.Effect, unit * found.StandardError, found.VarianceShare],
                truth?.EffectOf(found.Loci)
            )
        );
        var header = Line(["loci", "order", "effect", "standard_error", "variance_share"], "true_effect");
        yield return (FoundIn(experiment), header + string.Concat(rows));

        if (truth is not null)
        {
            var sets = truth.Interactions.OrderByDescending(set => Math.Abs(set.Effect)).Select(set =>
                Csv.Line(
                    Named(set.Loci),
                    set.Loci.Length,
                    set.Effect,
                    unit * model.Interactions.FirstOrDefault(interaction => interaction.Loci.SequenceEqual(set.Loci))?.Effect
                )
            );
            yield return (TrueIn(experiment), Csv.Line("loci", "order", "true_effect", "effect") + string.Concat(sets));
        }
    }
}
