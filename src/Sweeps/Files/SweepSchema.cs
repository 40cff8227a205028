using System.Text.Json.Nodes;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Sweeps.Files;

/// <summary>The sweep file as a JSON schema, for editors. It follows the tables that the reader follows; `plan` checks the rest.</summary>
public static class SweepSchema
{
    public const string FileName = "sweep.schema.json";

    private static readonly Domain Number = Domain.Real(-1e15, 1e15);

    public static string Json()
    {
        var parameter = Values(Domain.Choice(ParameterTable.All.Select(row => row.Name)));
        var figure = Map(
            ("x", parameter),
            ("y", Values(Domain.Choice(FigureSpec.Quantities))),
            ("series", OneOrMany(parameter)),
            ("panels", OneOrMany(parameter))
        );
        var search = SearchSectionReader.Settings.Select(setting => (setting.Key, Schema: Values(setting.Value))).ToList();
        var root = Map([
            ("name", Described("Names the sweep's folder and its MLflow experiment; by default the file's name.", Text())),
            ("data", Data()),
            ("models", Described("Programs of your own, by the names that the parameter model then takes.", OwnModels())),
            ("parameters", Described("A single value is fixed; a list or a range is an axis of the grid.", Defined("parameters"))),
            ("cases", Described("Each is laid over the parameters; the sweep is their union.", OneOrMany(Defined("parameters")))),
            ("final", Described("Trains each environment's best configuration on all individuals.", Values(SweepFileReader.Switch))),
            (
                "analyses",
                Described(
                    "What to work out from each finished model.",
                    OneOrMany(Values(Domain.Choice(Analysis.All.Select(analysis => analysis.Name))))
                )
            ),
            ("figures", Described("By default there is one for each axis.", OneOrMany(figure))),
            ("search", Described("Replaces the grid over the models' settings.", Map(search))),
            .. search.Where(setting => SweepFileReader.Keys.Contains(setting.Key)),
            ("priority", Described("On a cluster, a higher one goes first.", Values(SweepFileReader.Priority))),
            ("device", Described("Where the experiments that could use a GPU may run.", Values(SweepFileReader.Device))),
            ("description", Described("Shown on the sweep's MLflow run.", Text())),
            ("tags", Described("Given to every MLflow run.", new() { ["type"] = "object" })),
        ]);
        root.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");

        // With models of the user's own, any name may be a parameter, and any value may suit it.
        var strict = new JsonObject();
        foreach (var key in (string[])["parameters", "cases", "figures"])
        {
            strict[key] = root["properties"]![key]!.DeepClone();
            root["properties"]![key] = new JsonObject { ["description"] = strict[key]!["description"]!.DeepClone() };
        }

        root["if"] = new JsonObject { ["required"] = new JsonArray("models") };
        root["else"] = new JsonObject { ["properties"] = strict };
        root["definitions"] = new JsonObject
        {
            ["parameters"] = Map(ParameterTable.All.Select(row => (row.Name, Described(row.Meaning, Axis(row))))),
            ["range"] = Map(
                ("from", Values(Number)),
                ("to", Values(Number)),
                ("step", Values(Number)),
                ("points", Values(Domain.Whole(1, Grid.MostPoints))),
                ("log", new() { ["type"] = "boolean" })
            ),
        };
        return root.ToJsonString(StoredJson.Indented) + "\n";
    }

    private static JsonObject OwnModels() =>
        new()
        {
            ["type"] = "object",
            ["additionalProperties"] = Map(
                ("command", Described("The program and its arguments. No shell is involved.", OneOrMany(Text()))),
                ("files", Described("What else it needs: files, folders or globs.", OneOrMany(Text()))),
                ("parameters", Described("Their names and defaults.", new() { ["type"] = "object" })),
                ("format", Described("Of the arrays that it gets and writes.", Values(ModelsSectionReader.Format))),
                ("device", Described("gpu if it can use one.", Values(ModelsSectionReader.Device))),
                ("memory", Described("What it needs of its device, such as 4GB.", Text())),
                ("folder", Described("What its paths are relative to; by default this file's folder.", Text()))
            ),
        };

    private static JsonObject Data() =>
        Map([
            ("genotypes", Described("simulated, or a file, a list of files or a glob, relative to this file.", OneOrMany(Text()))),
            ("individuals", Described("How many to simulate.", Values(DataSectionReader.Individuals))),
            ("phenotypes", Described("simulated, or files; may be the same file as the genotypes.", OneOrMany(Text()))),
            (
                "environments",
                Described("Temperatures to simulate, or the traits to use; by default all.", OneOrMany(Either(Text(), Defined("range"))))
            ),
            ("split", Described("A table with the columns id and set (train, validation or test); by default the seed decides.", Text())),
            ("folds", Described("A table with the columns id and fold, for cross-validation on given folds.", Text())),
            ("groups", Described("A table with the columns id and group. A group is never divided between sets.", Text())),
            ("covariates", Described("Columns of the phenotypes whose effects are removed first.", OneOrMany(Text()))),
            (
                "prune",
                Described(
                    "Drops loci until no two correlate beyond this.",
                    Either(Values(DataSectionReader.Threshold), Values(Domain.Choice(ParameterTable.None)))
                )
            ),
            ("causal_loci", Described("The loci for pick: causal.", Text())),
            ("source", Described("Where to get the files; shown when one is absent.", Text())),
            .. HintsReader.Settings.Select(hint =>
                (hint.Key, Described(hint.Value.Meaning, hint.Key == HintsReader.LociKey ? OneOrMany(Text()) : Values(hint.Value.Domain)))
            ),
        ]);

    private static JsonObject Axis(Parameter parameter)
    {
        var values = Values(parameter.Domain);
        var ends = new JsonObject
        {
            ["type"] = "array",
            ["items"] = values.DeepClone(),
            ["minItems"] = 2,
            ["maxItems"] = 2,
        };
        var grid = OneOrMany(parameter.Domain is { Range: null, AcceptsAnyName: false } ? values : Either(values, Defined("range")));
        return parameter is { ConfiguresModel: true, Domain.Range: not null }
            ? Either(grid, Map(("uniform", ends), ("log_uniform", ends)))
            : grid;
    }

    private static JsonObject Values(Domain domain)
    {
        var words = new JsonObject { ["enum"] = new JsonArray([.. domain.Words.Select(Word)]) };
        if (domain.AcceptsAnyName || domain.Range is not var (least, most))
        {
            return domain.AcceptsAnyName ? Text() : words;
        }

        var numbers = new JsonObject
        {
            ["type"] = domain.IsInteger ? "integer" : "number",
            [domain.ExcludesLeast ? "exclusiveMinimum" : "minimum"] = least,
            ["maximum"] = Math.Min(most, 1e28),
        };
        return domain.Words.Count == 0 ? numbers : Either(numbers, words);
    }

    private static JsonNode Word(string word) => bool.TryParse(word, out var flag) ? flag : (JsonNode)word;

    private static JsonObject Text() => new() { ["type"] = new JsonArray("string", "number") };

    private static JsonObject Defined(string name) =>
        new() { ["allOf"] = new JsonArray(new JsonObject { ["$ref"] = $"#/definitions/{name}" }) };

    private static JsonObject Either(JsonObject one, JsonObject other) =>
        new() { ["anyOf"] = new JsonArray(one.DeepClone(), other.DeepClone()) };

    private static JsonObject OneOrMany(JsonObject item) =>
        Either(item, new JsonObject { ["type"] = "array", ["items"] = item.DeepClone() });

    private static JsonObject Described(string meaning, JsonObject schema)
    {
        schema.Insert(0, "description", meaning);
        return schema;
    }

    private static JsonObject Map(params IEnumerable<(string Key, JsonObject Schema)> entries) =>
        new()
        {
            ["type"] = "object",
            ["properties"] = new JsonObject(entries.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)entry.Schema.DeepClone()))),
            ["additionalProperties"] = false,
        };
}
