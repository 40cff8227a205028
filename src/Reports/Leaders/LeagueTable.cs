using GenoPheno.Models;
using GenoPheno.Sweeps.Comparing;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports.Leaders;

/// <param name="Name">Its model, and its settings that vary.</param>
/// <param name="Gap">Its test R² less that of the first.</param>
internal sealed record LeagueRow(
    Contender Contender,
    int Rank,
    string Name,
    Interval TestR2,
    Spread OverSeeds,
    double PearsonR,
    Interval Gap
)
{
    public string Model => Contender.Model;

    /// <summary>For one run.</summary>
    public double TrainSeconds => Contender.Runs.Average(run => run.Result.TrainSeconds);
}

/// <summary>The part of a leaderboard that is on one setting of the data.</summary>
internal sealed class LeagueTable(Ranking ranking, Standings standings, Dictionary<string, ExperimentFolder> folders, bool namesEnvironment)
{
    private const int FewestLeaders = 3;
    private const int MostLeaders = 12;

    private readonly Dictionary<string, List<Parameter>> _telling = [];

    public string Environment => ranking.Environment;

    public IReadOnlyList<Contender> Contenders => ranking.Contenders;

    /// <summary>Its data, as in "Maltose, ε = 0.3"; empty where the sweep has no other.</summary>
    public string Title =>
        string.Join(
            ", ",
            Settings(Contenders[0], standings.DataAxes)
                .Select(setting => $"{setting.Axis.Symbol ?? setting.Axis.Name} = {setting.Value}")
                .Prepend(Environment)
                .Skip(namesEnvironment ? 0 : 1)
        );

    /// <summary>The first few, and the best of every model.</summary>
    public List<LeagueRow> Leaders => field ??= [.. Rows(LeadingRanks())];

    public IEnumerable<int> LeadingRanks()
    {
        var bestOfModels = Contenders.Index().DistinctBy(place => place.Item.Model).Select(place => place.Index + 1);
        return bestOfModels.Union(Enumerable.Range(1, Math.Min(FewestLeaders, Contenders.Count))).Order().Take(MostLeaders);
    }

    /// <summary>Its model, and the settings that tell it from that model's other configurations.</summary>
    public string NameOf(Contender contender)
    {
        var model = contender.Model;
        if (!_telling.TryGetValue(model, out var axes))
        {
            var rivals = Contenders.Where(other => other.Model == model);
            _telling[model] = axes = standings.Axes.FindAll(axis =>
                rivals.DistinctBy(other => Standings.ValueOf(other, axis)).Skip(1).Any()
            );
        }

        return string.Join(' ', Settings(contender, axes).Select(setting => $"{setting.Axis.Name}={setting.Value}").Prepend(model));
    }

    public IEnumerable<LeagueRow> Rows() => Rows(Enumerable.Range(1, Contenders.Count));

    /// <returns>For each seed, those of all its folds; null where a file is gone.</returns>
    public List<List<Prediction>>? Predictions(Contender contender, Tested reader)
    {
        var read = contender.Runs.Select(run => (run.Config.Seed, Lines: reader.Read(folders[run.Config.Id], Environment))).ToList();
        return read.Exists(run => run.Lines is null)
            ? null
            : [.. read.GroupBy(run => run.Seed).Select(seed => seed.SelectMany(run => run.Lines!).ToList())];
    }

    private static IEnumerable<(Parameter Axis, ParameterValue? Value)> Settings(Contender contender, IEnumerable<Parameter> axes) =>
        axes.Select(axis => (axis, Value: Standings.ValueOf(contender, axis))).Where(setting => setting.Value is not null);

    /// <param name="ranks">Starting with 1.</param>
    private IEnumerable<LeagueRow> Rows(IEnumerable<int> ranks)
    {
        var reader = new Tested();
        (Jackknife? Jackknife, double TestR2) first = default;
        foreach (var rank in ranks)
        {
            var contender = Contenders[rank - 1];
            var seeds = Predictions(contender, reader);
            var jackknife = seeds is null ? null : new Jackknife(seeds, reader.Units);

            // Without the predictions, all that is left is the mean of the runs' own scores.
            var overSeeds = Spread.Of(
                jackknife?.BySeed ?? contender.Runs.GroupBy(run => run.Config.Seed).Select(seed => seed.Average(run => run.Scores.TestR2))
            );
            var pearson = seeds?.Average(seed => Score.Pearson(seed.Select(line => (line.Observed, line.Predicted))));
            var testR2 = jackknife?.RSquared() ?? new Interval(overSeeds.Mean);
            first = rank == 1 ? (jackknife, testR2.Value) : first;
            var gap =
                rank == 1 ? new Interval(0, 0, 0)
                : jackknife is not null && first.Jackknife is not null
                    ? jackknife.GapTo(first.Jackknife, contender.Runs.Count > seeds!.Count)
                : new Interval(testR2.Value - first.TestR2);
            pearson ??= contender.Runs.Average(run => run.Scores.PearsonR);
            yield return new LeagueRow(contender, rank, NameOf(contender), testR2, overSeeds, pearson ?? double.NaN, gap);
        }
    }
}
