using GenoPheno.Genetics;

namespace GenoPheno.Reports.Leaders;

/// <summary>A table's leaders as people read them: on the terminal, in the report and in MLflow.</summary>
internal static class Verdict
{
    public const string Method =
        "Ranked by validation R². The 95% intervals are over the test individuals, and leave out the luck of the training set; "
        + "gap is the test R² less that of the first, paired by individual.";

    public static string[] Headings { get; } =
    ["rank", "model", "runs", "val R²", "test R²", "95% interval", "sd of seeds", "r", "gap", "95% interval"];

    public static string?[] Cells(LeagueRow row) =>
        [
            $"{row.Rank}",
            row.Name,
            $"{row.Contender.Runs.Count}{(row.Contender.IsComplete ? "" : " (partial)")}",
            Number(row.Contender.ValR2),
            Number(row.TestR2.Value),
            Range(row.TestR2),
            row.OverSeeds.Count > 1 ? Number(row.OverSeeds.Deviation) : null,
            Number(row.PearsonR),
            row.Rank == 1 ? null : Number(row.Gap.Value),
            row.Rank == 1 ? null : Range(row.Gap),
        ];

    /// <summary>Whether the first is really ahead, in plain words; null where it has no rival.</summary>
    public static string? Of(List<LeagueRow> shown)
    {
        if (shown is not [var first, _, ..])
        {
            return null;
        }

        if (!double.IsFinite(first.Contender.ValR2))
        {
            return "There is no validation score to rank these by, so their order means nothing.";
        }

        string Names(IEnumerable<LeagueRow> rows) => Wording.List(rows.Select(row => row.Name), most: 4);
        var rivals = shown[1..];
        var (better, level) = (rivals.FindAll(row => row.Gap.Low > 0), rivals.FindAll(row => !(row.Gap.Low > 0 || row.Gap.High < 0)));
        var verdict =
            better.Count > 0 ? $"{first.Name} leads on validation, but did worse on the test individuals than {Names(better)}."
            : level.Count > 0 ? $"{first.Name} leads on validation, but cannot be told apart from {Names(level)} on these data."
            : $"{first.Name} is the best: it is ahead of the others shown by more than chance would explain.";
        return first.TestR2.Low <= 0 && better.Count == 0 ? $"{verdict} It may predict no better than the mean." : verdict;
    }

    private static string? Number(double value) => double.IsFinite(value) ? $"{value:F3}" : null;

    private static string? Range(Interval interval) =>
        double.IsFinite(interval.Low + interval.High) ? $"{interval.Low:F3} to {interval.High:F3}" : null;
}
