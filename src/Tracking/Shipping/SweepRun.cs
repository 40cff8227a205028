using System.Text;
using GenoPheno.Sweeps;
using GenoPheno.Sweeps.Workspaces;
using static GenoPheno.Tracking.Shipping.RunDescription;

namespace GenoPheno.Tracking.Shipping;

/// <summary>Describes a sweep's parent run.</summary>
internal static class SweepRun
{
    private const int MostRanked = 10;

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
        return new RunDescription(ParentIdentity, folder.Name, status, now, status == Running ? null : now, [.. tags, .. TagsOf(sweep.Plan, folder)])
        {
            Files =
            [
                .. Existing(folder.Volume, folder.Root, [folder.Yaml, folder.KeptLoci]),
                .. Existing(folder.Volume, report.Root, [report.Results, report.Report, .. figures]),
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
        var counts = Enum.GetValues<ExperimentStatus>().Where(status => sweep.Count(status) > 0).Select(status => $"{sweep.Count(status):N0} {status.Word()}");
        var description = Escape(sweep.Plan.Labels?.Description ?? "");
        description = description.Length <= LongestDescription ? description : $"{description[..(description.LastIndexOfAny([' ', ';'], LongestDescription) + 1)]}…";
        var note = new StringBuilder($"{description}\n\n**The sweep is {sweep.Status.Word()}:** {string.Join(", ", counts)}.\n".TrimStart());
        var ranked = sweep.Experiments.Where(experiment => experiment.Result is not null).OrderByDescending(experiment => experiment.ValR2);
        foreach (var (place, experiment) in ranked.Take(MostRanked).Index())
        {
            var name = Escape(sweep.Plan.Describe(experiment.Config));
            var title = pageOf(experiment.Config.Id) is { } page ? $"[{name}]({page})" : name;
            var test = experiment.Result!.Environments.Average(environment => environment.TestR2);
            var row = $"{(place == 0 ? "\nBest by validation:\n\n" : "")}{place + 1}. {title}: val R² {experiment.ValR2:F4}, test R² {test:F4}\n";
            if (note.Length + row.Length > LongestNote)
            {
                break;
            }

            note.Append(row);
        }

        return note.ToString();
    }
}
