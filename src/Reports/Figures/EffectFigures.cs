using GenoPheno.Models;
using GenoPheno.Reports.Drawing;

namespace GenoPheno.Reports.Figures;

/// <summary>Effect sizes against the true ones, and each family of models against the additive one.</summary>
internal static class EffectFigures
{
    public const int NamedLoci = 20;

    private const int MostPoints = 1000;

    public static IEnumerable<IFigure> Of(EffectComparison effects)
    {
        var simulated = effects.Rows.FindAll(row => row.Effects.Truth is not null);
        return
        [
            .. Figure(
                "effects-by-background",
                "The effect of a locus in one background, for a sample of loci and test individuals; r is over all.",
                "True effect",
                "Predicted effect",
                simulated,
                row =>
                    Panel(
                        row,
                        row.Effects.Truth!.BackgroundR,
                        row.Effects.Truth.Sample.Select(point => ((double)point[0], (double)point[1]))
                    )
            ),
            .. Figure(
                "effects-averaged",
                "The effect of each locus, averaged over test individuals.",
                "True mean effect",
                "Predicted mean effect",
                simulated,
                row => Panel(row, row.Effects.Truth!.MeanR, row.Effects.Truth.Means.Zip(row.Effects.Means))
            ),
            .. effects.Pairs.GroupBy(pair => pair.Model.Row.Definition.Family).SelectMany(pairs => AgainstAdditive([.. pairs])),
        ];
    }

    private static IEnumerable<IFigure> AgainstAdditive(List<EffectPair> pairs)
    {
        static string Capitalised(string name) => char.ToUpperInvariant(name[0]) + name[1..];
        var (family, additive) = (pairs[0].Model.Row.Definition.Family, pairs[0].Additive.Row.Model);
        return
        [
            .. Figure(
                $"{family}-vs-{additive}-predictions",
                "Predictions for a sample of the test individuals; r is over all.",
                $"{Capitalised(family)}'s prediction",
                $"{Capitalised(additive)} prediction",
                pairs,
                pair =>
                    Panel(
                        pair.Model,
                        [
                            .. pair
                                .Model.Predictions()
                                .Join(
                                    pair.Additive.Predictions(),
                                    row => row.Id,
                                    row => row.Id,
                                    (left, right) => (left.Predicted, right.Predicted)
                                ),
                        ]
                    )
            ),
            .. Figure(
                $"{family}-vs-{additive}-effects",
                "Averaged effects, with the largest loci named where there is room.",
                $"{Capitalised(family)}'s mean effect",
                $"{Capitalised(additive)} effect",
                pairs,
                pair =>
                    Panel(pair.Model, pair.Loci.ConvertAll(locus => (locus.Effect, locus.Additive))) with
                    {
                        Names = [.. pair.Loci.Take(NamedLoci).Select(locus => (locus.Effect, locus.Additive, locus.Name))],
                    }
            ),
        ];
    }

    private static IEnumerable<IFigure> Figure<T>(
        string name,
        string caption,
        string x,
        string y,
        List<T> subjects,
        Func<T, ScatterPanel> panel
    ) =>
        subjects.Count == 0
            ? []
            :
            [
                new ScatterFigure(
                    name,
                    caption + Facets.Remarks([], subjects.Count),
                    x,
                    y,
                    [.. subjects.Take(Facets.MostPanels).Select(panel)]
                )
                {
                    IsComparison = true,
                },
            ];

    private static ScatterPanel Panel(EffectRow row, List<(double, double)> points) => Panel(row, Score.Pearson(points), points);

    private static ScatterPanel Panel(EffectRow row, double r, IEnumerable<(double, double)> points) =>
        new($"{row.Title}{(double.IsFinite(r) ? $", r = {r:F3}" : "")}", [new Cloud(row.Row.Model, [.. points.Take(MostPoints)])]);
}
