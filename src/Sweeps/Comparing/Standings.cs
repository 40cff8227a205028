using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Sweeps.Comparing;

/// <summary>A finished experiment in one of its environments.</summary>
internal sealed record Run(ExperimentConfig Config, ExperimentResult Result, EnvironmentResult Scores)
{
    public string Environment => Scores.Name;
}

/// <summary>A configuration on one setting of the data, over its seeds and folds.</summary>
/// <param name="IsComplete">It has finished every seed and fold that its model has, so its mean can be held against the others'.</param>
internal sealed record Contender(IReadOnlyList<Run> Runs, bool IsComplete)
{
    /// <summary>Folds are pooled, so that one whose few values happen to lie close together cannot decide the rank.</summary>
    public double ValR2 { get; } =
        Runs.Where(run => double.IsFinite(run.Scores.ValR2))
            .GroupBy(run => run.Config.Seed, run => (run.Scores.ValR2, Weight: run.Scores.ValidationSquares ?? 1))
            .Select(folds => folds.Sum(fold => fold.ValR2 * (fold.Weight / folds.Sum(each => each.Weight))))
            .DefaultIfEmpty(double.NaN)
            .Average();

    public string Model => Runs[0].Config.ModelName;

    /// <summary>Stands for all where one experiment is wanted.</summary>
    public Run Best => Runs.MaxBy(run => run.Scores.ValR2)!;
}

/// <summary>The contenders on one setting of the data, best first.</summary>
internal sealed record Ranking(string Environment, IReadOnlyList<Contender> Contenders);

/// <summary>Ranks a sweep's configurations by validation R², apart for each setting of the data. Test scores are not looked at.</summary>
internal sealed class Standings
{
    /// <summary>In place of a value, where a search has chosen another in each seed or fold.</summary>
    public const string Searched = "searched";

    private static readonly Parameter[] Replicating = [ParameterTable.Seed, ParameterTable.Fold];

    private readonly SweepPlan _plan;

    public Standings(SweepPlan plan, IEnumerable<(ExperimentConfig Config, ExperimentResult Result)> finished)
    {
        _plan = plan;
        Axes = [.. plan.Columns().Except([ParameterTable.Model, ParameterTable.Environment, .. Replicating])];

        // A model that is told the causal loci is a rival of one that has to find them, unless the loci are picked in other ways too.
        var picks = plan.Experiments.Select(config => config[ParameterTable.Pick]).OfType<ParameterValue>().Distinct();
        DataAxes = Axes.FindAll(axis => !axis.ConfiguresModel && (axis != ParameterTable.Pick || picks.Skip(1).Any()));

        var planned = plan
            .Experiments.Concat(plan.Dependents.Select(dependent => dependent.Template))
            .Where(plan.Compares)
            .SelectMany(config =>
                OfInterest(config).Select(environment => (Data: DataOf(config, environment), config.ModelName, Replicate(config)))
            )
            .Distinct()
            .ToList();
        var replicates = planned.CountBy(entry => (entry.Data, entry.ModelName)).ToDictionary();
        var runs = finished
            .Where(experiment => plan.Compares(experiment.Config))
            .SelectMany(experiment =>
                experiment.Result.Environments.IntersectBy(OfInterest(experiment.Config), scores => scores.Name)
                    .Select(scores => new Run(experiment.Config, experiment.Result, scores))
            )
            .ToLookup(run => DataOf(run.Config, run.Environment));
        Rankings =
        [
            .. planned
                .Select(entry => entry.Data)
                .Distinct()
                .Where(runs.Contains)
                .Select(data => Rank(runs[data], model => replicates[(data, model)])),
        ];
    }

    /// <summary>The parameters that vary, but for the model, the environment, the seed and the fold.</summary>
    public List<Parameter> Axes { get; }

    /// <summary>Those of them along which scores cannot be compared.</summary>
    public List<Parameter> DataAxes { get; }

    /// <summary>In the order of the plan.</summary>
    public List<Ranking> Rankings { get; }

    /// <returns>Null for a parameter that does not apply to it.</returns>
    public static ParameterValue? ValueOf(Contender contender, Parameter axis) =>
        contender.Runs.Select(run => ValueOf(run.Config, axis)).Distinct().ToList() is [var only] ? only : Searched;

    private static ParameterValue? ValueOf(ExperimentConfig config, Parameter axis) =>
        axis == ParameterTable.Loci && config.HasAllPruned
            ? ParameterTable.Everything
            : config[axis]
                ?? (
                    !config.IsSubjectTo(axis) ? default(ParameterValue?)
                    : axis.HasNeutralDefault ? axis.Default
                    : ParameterTable.None
                );

    /// <summary>A transfer experiment is about its held-out environment.</summary>
    private static IEnumerable<string> OfInterest(ExperimentConfig config) =>
        config[ParameterTable.HeldOut] is { } heldOut ? [heldOut.Text] : config.Environments;

    private static (long Seed, ParameterValue? Fold) Replicate(ExperimentConfig config) => (config.Seed, config[ParameterTable.Fold]);

    private static string Key(ExperimentConfig config, IEnumerable<Parameter> axes) =>
        string.Join('\n', axes.Select(axis => ValueOf(config, axis)));

    private (string Environment, string Setting) DataOf(ExperimentConfig config, string environment) =>
        (environment, Key(config, DataAxes));

    private Ranking Rank(IEnumerable<Run> runs, Func<string, int> replicatesOf)
    {
        var contenders = new List<Contender>();
        var ordered = runs.OrderBy(run => (run.Config.Seed, run.Config.Count(ParameterTable.Fold)))
            .ThenBy(run => run.Config.Id, StringComparer.Ordinal);
        foreach (var model in ordered.GroupBy(run => (run.Config.ModelName, Key(run.Config, Axes.Where(axis => !axis.ConfiguresModel)))))
        {
            // An array, since a collection expression would make three objects for each of a large sweep's contenders.
            Contender Of(IEnumerable<Run> some) =>
                new(some.ToArray(), some.DistinctBy(run => Replicate(run.Config)).Count() >= replicatesOf(model.Key.ModelName));
            var configurations = model.GroupBy(run => Key(run.Config, Axes)).Select(Of).ToList();
            contenders.AddRange(configurations);

            // Each seed and fold has a search of its own. What is tested is then the search itself, by its pick in each.
            var picks = Of(model.GroupBy(run => Replicate(run.Config)).Select(rivals => rivals.MaxBy(run => run.Scores.ValR2)!).ToList());
            if (_plan.Tunes(picks.Runs[0].Config) && picks.Runs.DistinctBy(run => Key(run.Config, Axes)).Skip(1).Any())
            {
                contenders.Add(picks);
            }
        }

        return new Ranking(
            contenders[0].Runs[0].Environment,
            [.. contenders.OrderByDescending(contender => (contender.IsComplete, contender.ValR2))]
        );
    }
}
