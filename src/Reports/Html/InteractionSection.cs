using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Sweeps;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;
using nietras.SeparatedValues;

namespace GenoPheno.Reports.Html;

/// <summary>The largest interactions of one experiment, as text.</summary>
internal sealed record InteractionSection(string Note, List<string?[]> Rows)
{
    private const int MostExperiments = 12;
    private const int MostFound = 10;
    private const int MostMissed = 3;

    public static string[] Headings => ["loci", "effect", "standard error", "share of variance", "true effect"];

    /// <summary>For the best configuration, on each setting of the data, of each model that names interactions; for one seed.</summary>
    public static IEnumerable<InteractionSection> Of(SweepView sweep)
    {
        var comparison = new Comparison(sweep);
        return comparison
            .Winners()
            .Select(seeds => seeds[0])
            .Where(row => row.Definition.Has(Abilities.Interactions))
            .Select(row => Of(row, row.Describe(comparison.DataAxes)))
            .OfType<InteractionSection>()
            .Take(MostExperiments);
    }

    /// <returns>Null where the table has been removed or damaged.</returns>
    private static InteractionSection? Of(ResultRow row, string data)
    {
        var folder = row.Experiment.Folder;
        if (Read(folder, InteractionTables.FoundIn(folder)) is not { } found)
        {
            return null;
        }

        var truth = Read(folder, InteractionTables.TrueIn(folder)) ?? [];
        var missed = truth.FindAll(set => set.Effect is null);
        string?[] sentences =
        [
            $"{row.Variant}{(data.Length > 0 ? $", {data}" : "")}: {Wording.Count(found.Count, "interaction")}",
            $"in experiments/{row.Experiment.Config.Id}/interactions.csv.",
            truth.Count > 0 ? $"They include {truth.Count - missed.Count:N0} of the {truth.Count:N0} true ones." : null,
            found.Count > 0 ? "The largest follow. Their standard errors ignore the search, and so are optimistic." : null,
        ];
        var shown = found.Take(MostFound).Concat(missed.Take(MostMissed));
        return new InteractionSection(string.Join(' ', sentences.OfType<string>()), [.. shown.Select(set => set.Cells)]);
    }

    private static List<Listed>? Read(ExperimentFolder folder, string path)
    {
        if (folder.Volume.Read(path) is not [_, ..] bytes)
        {
            return null;
        }

        try
        {
            using var reader = Sep.New(',').Reader(options => options with { Unescape = true }).From(bytes);
            return [.. reader.Enumerate(Listed.From)];
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private sealed record Listed(string Loci, double? Effect, double? Error, double? Share, double? Truth)
    {
        public string?[] Cells => [Loci, Effect is null ? "not found" : $"{Effect:G3}", $"{Error:G2}", $"{Share:0.00%}", $"{Truth:G3}"];

        public static Listed From(SepReader.Row row)
        {
            // The apostrophe that guards a name in a spreadsheet is no part of it.
            var loci = row[0].ToString();
            return new Listed(
                loci is ['\'', .. var name] && Csv.Defused(name) == loci ? name : loci,
                Number(row, "effect"),
                Number(row, "standard_error"),
                Number(row, "variance_share"),
                Number(row, "true_effect")
            );
        }

        private static double? Number(SepReader.Row row, string column) =>
            row.TryGet(column, out var cell) ? cell.TryParse<double>() : null;
    }
}
