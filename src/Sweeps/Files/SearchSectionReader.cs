using GenoPheno.Genetics;
using GenoPheno.Sweeps.Files.Yaml;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Search;

namespace GenoPheno.Sweeps.Files;

internal static class SearchSectionReader
{
    public static IReadOnlyDictionary<string, Domain> Settings { get; } =
        new OrderedDictionary<string, Domain>
        {
            ["method"] = Domain.Choice("grid", "random", "tpe"),
            ["trials"] = Domain.Whole(1, 100_000),
            ["stop_early"] = Domain.Choice("asha", ParameterTable.None),
            ["first_rung"] = Domain.Whole(1, 1_000_000),
            ["reduction"] = Domain.Whole(2, 100),
        };

    /// <param name="root">Since early stopping works on a grid too, its settings may also stand at the top of the file.</param>
    public static (SearchSpec? Search, HalvingRule? Halving) Read(MapNode root, IEnumerable<Axis> axes)
    {
        var section = root["search"]?.AsMap("search").Allowing("key under search", [.. Settings.Keys]);
        Node? Find(string key) => section?[key] ?? root[key];
        ParameterValue? Setting(string key) => Find(key)?.Read(key, Settings[key]);

        var method = Setting("method")?.Text
            ?? (
                Find("trials") is null
                    ? "grid"
                    : throw new InputException(section!.Place, "a search with trials needs a method: random or tpe")
            );
        if ((method == "grid") != (Find("trials") is null))
        {
            throw new InputException(
                section!.Place,
                method == "grid"
                    ? "a grid runs all its points; trials is for random and tpe"
                    : $"a {method} search needs trials, the number of experiments to try"
            );
        }

        if (method == "grid" && axes.FirstOrDefault(axis => axis.IsContinuous) is { } continuous)
        {
            throw new InputException(
                continuous.Place,
                $"{continuous.Parameter.Name} is drawn from a range, which needs a search such as 'search: {{method: tpe, trials: 40}}'"
            );
        }

        var rule = Setting("stop_early")?.Text == "asha" ? new HalvingRule() : null;
        if (Find("stop_early") is null && (Find("first_rung") ?? Find("reduction")) is { } stray)
        {
            throw new InputException(stray.Place, "first_rung and reduction need 'stop_early: asha'");
        }

        return (
            method == "grid" ? null : new SearchSpec(method == "tpe", (int)Setting("trials")!.Value.Number!),
            rule is null
                ? null
                : new HalvingRule(
                    (int?)Setting("first_rung")?.Number ?? rule.FirstRung,
                    (int?)Setting("reduction")?.Number ?? rule.Reduction
                )
        );
    }
}
