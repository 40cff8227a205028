using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Models.Combining;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Comparing;

/// <summary>
/// Fills in a draft to suit its data: traits, folds, pruning and models. What the draft says already is the user's, and stays. It goes
/// by sizes alone, and by operations and not by seconds, so that the same data always get the same sweep.
/// </summary>
/// <param name="overrides">Those of the user's that the draft has no place for.</param>
internal sealed class Adviser(Draft draft, IReadOnlyList<string> overrides, Workspace workspace, IPlanningLog log)
{
    private const int FewestValues = 20;
    private const int TenFoldsUpTo = 300;
    private const int FoldsUpTo = 50_000;
    private const int UnprunedUpTo = 2000;
    private const int LightlyPrunedUpTo = 50_000;

    /// <summary>The operations that one trait may take: about a minute of a core, and more for more individuals.</summary>
    private const double BudgetPerTrait = 5e12;
    private const double BudgetPerIndividual = 1.5e9;
    private const int FewestModels = 3;

    /// <summary>What it chose, and what it left out, in words.</summary>
    public List<string> Advice { get; } = [];

    public SweepFile Parse() => SweepFileReader.Parse(draft.Yaml, $"{draft.Name}.yaml", Environment.CurrentDirectory, overrides);

    public void Advise(Func<double, string> formatOperations)
    {
        var section = Parse().Data;
        var data = new SweepData(section, workspace, log, [.. section.Covariates.Select(column => column.Value)]);
        List<string> traits = [.. data.Environments];
        Sift(traits, trait =>
            Values(data, trait) is < FewestValues and var few ? $"has only {few} values, and a comparison needs {FewestValues}" : null
        );
        var individuals = traits.Max(trait => Values(data, trait));
        if (ChooseFolds(individuals, data.Partitions, isGiven: section.Split is not null || section.Folds is not null) is { } folds)
        {
            var partitions = Enumerable.Range(1, folds).Select(fold => data.Partitions.Of(seed: 0, folds, fold)).ToList();
            Sift(traits, trait =>
                partitions.TrueForAll(fold => data.Sizes(trait, fold).CanFit) ? null : $"has too few values for {folds} folds"
            );
        }

        draft.Data.TryAdd("environments", new(Draft.Quoted(traits), "the traits"));
        Advice.Insert(0, $"{Wording.Count(traits.Count, "trait")}: {Wording.List(traits)}");
        if (data.Loci.Count is > UnprunedUpTo and var loci && !draft.Data.ContainsKey("prune"))
        {
            var threshold = loci > LightlyPrunedUpTo ? 0.8 : 0.95;
            Choose(draft.Data, "prune", $"{threshold}", $"of {loci:N0} loci, those that correlate beyond this with a kept one are dropped");
        }

        if (!draft.Parameters.ContainsKey(ParameterTable.Model.Name))
        {
            ChooseModels(BudgetPerTrait + (BudgetPerIndividual * individuals), formatOperations);
        }
    }

    private static int Values(SweepData data, string trait)
    {
        var (train, validation, _) = data.Sizes(trait, data.Partitions.Final(seed: 0));
        return train + validation;
    }

    private void Choose(OrderedDictionary<string, Draft.Entry> section, string key, string yaml, string reason)
    {
        if (section.TryAdd(key, new(yaml, reason)))
        {
            Advice.Add($"{key}: {yaml} ({reason})");
        }
    }

    private void LeaveOut(string what, string reason)
    {
        draft.Remarks.Add($"Left out: {what}, {reason}.");
        Advice.Add($"left out {what}, {reason}");
    }

    /// <summary>Leaves out the traits that have a fault or cannot be read, unless the user has named them, or none would be left.</summary>
    private void Sift(List<string> traits, Func<string, string?> faultOf)
    {
        foreach (var trait in traits.ToList())
        {
            try
            {
                if (faultOf(trait) is { } fault)
                {
                    throw new InputException($"{Wording.Quote(trait)} {fault}");
                }
            }
            catch (InputException fault) when (traits.Count > 1 && !draft.Data.ContainsKey("environments"))
            {
                traits.Remove(trait);
                LeaveOut($"the trait {Wording.Quote(trait)}", $"since {fault.Message}");
            }
        }
    }

    /// <returns>How many, where it has chosen that.</returns>
    private int? ChooseFolds(int individuals, Partitions partitions, bool isGiven)
    {
        if (individuals > FoldsUpTo)
        {
            LeaveOut("cross-validation", $"since 15% of {individuals:N0} individuals are a large enough test set");
            return null;
        }

        var chooses = !isGiven && !draft.Parameters.ContainsKey(ParameterTable.Folds.Name);
        var folds = chooses ? Math.Min(individuals <= TenFoldsUpTo ? 10 : 5, partitions.MostFolds) : default(int?);
        if (chooses)
        {
            Choose(draft.Parameters, ParameterTable.Folds.Name, $"{folds}", "every individual is tested once");
        }

        if (!draft.Parameters.ContainsKey(ParameterTable.TrainSize.Name))
        {
            Choose(
                draft.Parameters,
                ParameterTable.Refit.Name,
                ParameterTable.True,
                "once validation has chosen, its individuals train too"
            );
        }

        return folds;
    }

    /// <summary>The cheapest, for as long as the budget lasts, and whatever blends them.</summary>
    private void ChooseModels(double budget, Func<double, string> formatOperations)
    {
        var suitable = BuiltInModels.All.FindAll(model =>
            model.SuitsThisMachine && !model.Has(Abilities.ManyEnvironments) && model is not CombiningModel { Base: not null }
        );
        static string Listed(IEnumerable<Model> models) => $"[{string.Join(", ", models.Select(model => model.Name))}]";
        draft.Parameters[ParameterTable.Model.Name] = new(Listed(suitable));
        var experiments = SweepPlanner.Plan(Parse(), workspace, log).Experiments.Where(config => !config.IsBuilt).ToList();
        budget *= experiments.SelectMany(config => config.Environments).Distinct().Count();
        var costs = experiments
            .GroupBy(config => config.Definition)
            .Select(model =>
                (Model: model.Key, Operations: model.Sum(config => ExperimentCost.Operations(config) * config.Cost.Slowdown ?? 0))
            );
        foreach (var (place, (model, operations)) in costs.OrderBy(cost => cost.Operations).Index())
        {
            if ((budget -= operations) < 0 && place >= FewestModels)
            {
                suitable.Remove(model);
                draft.Remarks.Add($"Left out for its time: {model.Name}. To try it, add it to the models above.");
                Advice.Add($"left out {model.Name}, which would take {formatOperations(operations)} more");
            }
        }

        draft.Parameters.Remove(ParameterTable.Model.Name);
        Choose(draft.Parameters, ParameterTable.Model.Name, Listed(suitable), "those that suit the size of the data");
    }
}
