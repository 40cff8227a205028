using GenoPheno.Genetics;
using GenoPheno.Sweeps.Files.Yaml;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Files;

/// <summary>Applies <c>--set KEY=VALUE</c> to the file before it is checked, so that both pass the same checks.</summary>
internal static class Overrides
{
    public static MapNode Apply(MapNode root, string assignment)
    {
        var source = $"--set {Wording.Printable(assignment)}";
        if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, var text])
        {
            throw new InputException(new Place(source), "expected KEY=VALUE");
        }

        var value = YamlReader.Read(text, source, hasLines: false);
        return key.Split('.', 2) switch
        {
            [("data" or "search" or "tags") and var section, var setting] => SetIn(root, section, setting, value),
            _ when SearchSectionReader.Settings.ContainsKey(key) => SetIn(root, "search", key, value),
            ["parameters", var parameter] => SetEverywhere(root, parameter, value),
            _ when SweepFileReader.Keys.Contains(key) => root.With(key, value),
            _ when DataSectionReader.Keys.Contains(key) && ParameterTable.Find(key) is null => throw new InputException(
                value.Place,
                $"unknown parameter '{key}'; did you mean 'data.{key}'?"
            ),
            _ => SetEverywhere(root, ParameterTable.Find(key)?.Name ?? key, value),
        };
    }

    /// <summary>Refuses one that is not KEY=VALUE, or whose value is no YAML.</summary>
    public static void Check(string assignment) => Apply(new MapNode([], new Place("--set")), assignment);

    private static MapNode SetIn(MapNode root, string section, string key, Node value) =>
        root.With(section, (root[section]?.AsMap(section) ?? new MapNode([], root.Place)).With(key, value));

    private static MapNode SetEverywhere(MapNode root, string parameter, Node value)
    {
        if (root["cases"] is { } cases)
        {
            root = root.With(
                "cases",
                new ListNode([.. cases.OneOrMany("cases").Select(item => item.AsMap("a case").Without(parameter))], cases.Place)
            );
        }

        return SetIn(root, "parameters", parameter, value);
    }
}
