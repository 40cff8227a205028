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
        var individuals = ChooseTraits(data);
        ChooseFolds(individuals, isGiven: section.Split is not null || section.Folds is not null);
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

    /// <returns>The most individuals that a trait has.</returns>
    private int ChooseTraits(SweepData data)
    {
        var (counts, firstFault) = (new OrderedDictionary<string, int>(), default(InputException));
        foreach (var trait in data.Environments)
        {
            try
            {
                var (train, validation, test) = data.Sizes(trait, data.Partitions.Final(seed: 0));
                counts[trait] = train + validation + test is >= FewestValues and var count
                    ? count
                    : throw new InputException(
                        $"{Wording.Quote(trait)} has only {train + validation + test} values, and a comparison needs {FewestValues}"
                    );
            }
            catch (InputException fault) when (!draft.Data.ContainsKey("environments"))
            {
                firstFault ??= fault;
                LeaveOut($"the trait {Wording.Quote(trait)}", $"since {fault.Message}");
            }
        }

        draft.Data.TryAdd("environments", new(Draft.Quoted(counts.Count > 0 ? counts.Keys : throw firstFault!), "the traits"));
        Advice.Insert(0, $"{Wording.Count(counts.Count, "trait")}: {Wording.List(counts.Keys)}");
        return counts.Values.Max();
    }

    private void ChooseFolds(int individuals, bool isGiven)
    {
        if (individuals > FoldsUpTo)
        {
            LeaveOut("cross-validation", $"since 15% of {individuals:N0} individuals are a large enough test set");
        }
        else if (!isGiven)
        {
            Choose(
                draft.Parameters,
                ParameterTable.Folds.Name,
                individuals <= TenFoldsUpTo ? "10" : "5",
                "every individual is tested once"
            );
        }

        if (individuals <= FoldsUpTo)
        {
            Choose(
                draft.Parameters,
                ParameterTable.Refit.Name,
                ParameterTable.True,
                "once validation has chosen, its individuals train too"
            );
        }
    }

    /// <summary>The cheapest, for as long as the budget lasts, and whatever blends them.</summary>
    private void ChooseModels(double budget, Func<double, string> formatOperations)
    {
        var suitable = BuiltInModels.All.FindAll(model =>
            !model.Has(Abilities.ManyEnvironments) && model is not CombiningModel { Base: not null }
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
