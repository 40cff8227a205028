using GenoPheno.Models;
using GenoPheno.Reports.Drawing;

namespace GenoPheno.Reports.Figures;

/// <summary>Effect sizes against the true ones, and attention against the linear model.</summary>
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
            .. Figure(
                "attention-vs-linear-predictions",
                "Predictions for a sample of the test individuals; r is over all.",
                "Attention's prediction",
                "Linear prediction",
                effects.Pairs,
                pair =>
                    Panel(
                        pair.Attention,
                        [
                            .. pair
                                .Attention.Predictions()
                                .Join(
                                    pair.Linear.Predictions(),
                                    row => row.Id,
                                    row => row.Id,
                                    (left, right) => (left.Predicted, right.Predicted)
                                ),
                        ]
                    )
            ),
            .. Figure(
                "attention-vs-linear-effects",
                "Averaged effects, with the largest loci named where there is room.",
                "Attention's mean effect",
                "Linear effect",
                effects.Pairs,
                pair =>
                    Panel(pair.Attention, pair.Loci.ConvertAll(locus => (locus.Attention, locus.Linear))) with
                    {
                        Names = [.. pair.Loci.Take(NamedLoci).Select(locus => (locus.Attention, locus.Linear, locus.Name))],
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
