using System.Text;
using GenoPheno.Reports.Leaders;
using GenoPheno.Sweeps;
using GenoPheno.Sweeps.Workspaces;
using static GenoPheno.Tracking.Shipping.RunDescription;

namespace GenoPheno.Tracking.Shipping;

/// <summary>Describes a sweep's parent run.</summary>
internal static class SweepRun
{
    private const int MostRanked = 6;

    /// <summary>What a tag holds on every server.</summary>
    private const int LongestNote = 5000;
    private const int LongestDescription = 3000;

    /// <param name="report">Where its table and figures are.</param>
    /// <param name="pageOf">An experiment's page, if it has a run.</param>
    public static RunDescription Of(SweepView sweep, SweepFolder report, Func<string, string?> pageOf, long now)
    {
        var folder = sweep.Folder;
        var status =
            sweep.Status == SweepStatus.Running ? Running
            : sweep.Status != SweepStatus.Finished ? Killed
            : sweep.Count(ExperimentStatus.Failed) > 0 ? Failed
            : Finished;
        var figures = folder.Volume.Has(report.Figures)
            ? Directory.GetFiles(report.Figures).Where(IsPlainlyNamed).Order(StringComparer.Ordinal).ToArray()
            : [];
        var tags = Present(
            ("genopheno.experiments", $"{sweep.Experiments.Count}"),
            ("genopheno.version", Product.Version),
            ("mlflow.note.content", Note(sweep, pageOf))
        );
        return new RunDescription(
            ParentIdentity,
            folder.Name,
            status,
            now,
            status == Running ? null : now,
            [.. tags, .. TagsOf(sweep.Plan, folder)]
        )
        {
            Files =
            [
                .. Existing(folder.Volume, folder.Root, [folder.Yaml, folder.KeptLoci]),
                .. Existing(folder.Volume, report.Root, [report.Results, report.Leaderboard, report.Report, .. figures]),
            ],
            Gauges = [.. Enum.GetValues<ExperimentStatus>().Select(each => ($"experiments_{each.Word()}", (double)sweep.Count(each)))],
        };
    }

    /// <summary>Character references are the one escape that no dialect of Markdown reads as markup, or turns into a link.</summary>
    public static string Escape(string text) =>
        string.Concat(
            text.ReplaceLineEndings(" ")
                .Trim()
                .EnumerateRunes()
                .Select(rune => Rune.IsLetterOrDigit(rune) || rune.Value is ' ' or ',' ? $"{rune}" : $"&#{rune.Value};")
        );

    private static string Note(SweepView sweep, Func<string, string?> pageOf)
    {
        var counts = Enum.GetValues<ExperimentStatus>()
            .Where(status => sweep.Count(status) > 0)
            .Select(status => $"{sweep.Count(status):N0} {status.Word()}");
        var description = Escape(sweep.Plan.Labels?.Description ?? "");
        description =
            description.Length <= LongestDescription
                ? description
                : $"{description[..(description.LastIndexOfAny([' ', ';'], LongestDescription) + 1)]}…";
        var note = new StringBuilder(
            $"{description}\n\n**The sweep is {sweep.Status.Word()}:** {string.Join(", ", counts)}.\n".TrimStart()
        );
        foreach (var part in new Leaderboard(sweep).Tables.Select(table => Leaders(table, sweep.Status != SweepStatus.Running, pageOf)))
        {
            if (note.Length + part.Length > LongestNote)
            {
                break;
            }

            note.Append(part);
        }

        return note.ToString();
    }

    /// <param name="withIntervals">They take reading the predictions, which is too much for every pass while a sweep runs.</param>
    private static string Leaders(LeagueTable table, bool withIntervals, Func<string, string?> pageOf)
    {
        var title = table.Title.Length > 0 ? $" on {Escape(table.Title)}" : "";
        var verdict = withIntervals && Verdict.Of(table.Leaders) is { } words ? $" {Escape(words)}" : "";
        var lines = table.LeadingRanks().Take(MostRanked).Select((rank, place) =>
        {
            var contender = table.Contenders[rank - 1];
            var name = Escape(table.NameOf(contender));
            var test = !withIntervals ? $"{contender.Runs.Average(run => run.Scores.TestR2):F4}"
                : table.Leaders[place].TestR2 is { Low: not double.NaN } score ? $"{score.Value:F4} ({score.Low:F3} to {score.High:F3})"
                : $"{table.Leaders[place].TestR2.Value:F4}";
            var link = pageOf(contender.Best.Config.Id) is { } page ? $"[{name}]({page})" : name;
            return $"{place + 1}. {link}: val R² {contender.ValR2:F4}, test R² {test}\n";
        });
        return $"\n**Best by validation{title}.**{verdict}\n\n{string.Concat(lines)}";
    }
}
