using GenoPheno.Sweeps.Comparing;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports.Leaders;

/// <summary>
/// A sweep's standings, with how each configuration did on the test individuals. Predictions are read only for the rows that are asked for.
/// </summary>
internal sealed class Leaderboard
{
    /// <summary>A user's model may well have a parameter of such a name, as <c>rank</c>.</summary>
    private static readonly string[] Scores =
        "runs rank val_r2 test_r2 test_r2_low test_r2_high pearson_r gap gap_low gap_high train_seconds test_r2_sd experiment".Split(' ');

    private readonly Standings _standings;

    public Leaderboard(SweepView sweep)
    {
        var finished = sweep.Experiments.Where(experiment => experiment.Result is not null).ToList();
        var folders = finished.ToDictionary(experiment => experiment.Config.Id, experiment => experiment.Folder);
        _standings = new Standings(sweep.Plan, finished.Select(experiment => (experiment.Config, experiment.Result!)));
        var namesEnvironment = _standings.Rankings.DistinctBy(ranking => ranking.Environment).Skip(1).Any();
        Tables = _standings.Rankings.ConvertAll(ranking => new LeagueTable(ranking, _standings, folders, namesEnvironment));
    }

    /// <inheritdoc cref="Standings.Axes"/>
    public IReadOnlyList<Parameter> Axes => _standings.Axes;

    /// <summary>One for each setting of the data.</summary>
    public List<LeagueTable> Tables { get; }

    /// <summary>The columns of leaderboard.csv, which are also the keys of `best --json`.</summary>
    public string[] Columns =>
        ["environment", "model", .. Axes.Select(axis => Scores.Contains(axis.Name) ? $"parameters.{axis.Name}" : axis.Name), .. Scores];

    /// <summary>Null or NaN for what is not known.</summary>
    public IEnumerable<object?[]> Cells() =>
        from table in Tables
        from row in table.Rows()
        select (object?[])
            [
                table.Environment,
                row.Model,
                .. Axes.Select(axis => (object?)Standings.ValueOf(row.Contender, axis)),
                row.Contender.Runs.Count,
                row.Rank,
                row.Contender.ValR2,
                row.TestR2.Value,
                row.TestR2.Low,
                row.TestR2.High,
                row.PearsonR,
                row.Gap.Value,
                row.Gap.Low,
                row.Gap.High,
                Math.Round(row.TrainSeconds, 6),
                row.OverSeeds.Count > 1 ? row.OverSeeds.Deviation : null,
                row.Contender.Best.Config.Id,
            ];
}
