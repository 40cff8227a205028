using System.Text.Json.Nodes;
using GenoPheno.Genetics;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Models.Own;

/// <summary>The two calls of the protocol: each fills a folder, runs the program on it, and clears the data away.</summary>
/// <param name="Code">The copy of the program's files, which is where it runs.</param>
internal sealed record ProgramCall(OwnProgram Program, Setting Setting, IReadOnlyList<string> Loci, string Code, Permit Permit)
{
    public int Threads { get; init; } = 1;

    public string Device { get; init; } = "cpu";

    public bool IsRefit { get; init; }

    /// <summary>For a refit, the best epoch of the first fit, if that printed any.</summary>
    public int? ChosenEpochs { get; init; }

    /// <returns>False if it was stopped at its pause.</returns>
    public bool Fit(string folder, TrainingData data, PrintedEpochs epochs)
    {
        var arrays = new ArrayFiles(folder, Program.UsesCsv, Loci);
        try
        {
            foreach (var (set, individuals) in new[] { ("train", data.Train), ("validation", data.Validation) })
            {
                arrays.WriteGenotypes($"{set}_x", data.Genotypes, individuals, Permit.Pulse);
                arrays.WriteValues($"{set}_y", Array.ConvertAll(individuals, individual => data.Targets[0][individual]));
            }

            return Run("fit", folder, epochs);
        }
        finally
        {
            arrays.Remove();
        }
    }

    public float[] Predict(string modelFolder, IGenotypes genotypes, int[] individuals)
    {
        var folder = Directory.CreateDirectory(Path.Combine(Permit.Scratch, $"predict-{Guid.NewGuid():N}")).FullName;
        try
        {
            var (arrays, model) = (new ArrayFiles(folder, Program.UsesCsv, Loci), Path.Combine(folder, OwnModel.ModelFolder));
            _ = Directory.Exists(modelFolder) ? Directory.CreateSymbolicLink(model, modelFolder) : Directory.CreateDirectory(model);
            arrays.WriteGenotypes("x", genotypes, individuals, Permit.Pulse);
            Run("predict", folder, epochs: null);
            return arrays.ReadPredictions(individuals.Length);
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private bool Run(string verb, string folder, PrintedEpochs? epochs)
    {
        var job = new JsonObject
        {
            ["parameters"] = new JsonObject(
                Program.Parameters.Select(parameter => KeyValuePair.Create(parameter.Name, ValueOf(parameter)))
            ),
            ["seed"] = Setting.Seed,
            ["threads"] = Threads,
            ["device"] = Device,
            ["loci"] = new JsonArray([.. Loci.Select(name => (JsonNode)name)]),
        };
        if (IsRefit)
        {
            job["refit"] = new JsonObject { ["epochs"] = ChosenEpochs };
        }

        File.WriteAllText(Path.Combine(folder, "job.json"), job.ToJsonString(new() { WriteIndented = true }));
        using var process = new ProgramProcess([.. Program.Arguments, verb, folder], Code, Threads, Permit);
        return process.Watch(verb, line => epochs?.Take(line) ?? false, () => epochs?.HaveReachedPause ?? false);
    }

    private JsonNode? ValueOf(OwnParameter parameter) =>
        Setting.Values.GetValueOrDefault(parameter.Name, ParameterTable.None) switch
        {
            { Number: { } number } when parameter.Kind == OwnKind.Real && double.IsInteger(number) => JsonNode.Parse($"{number:F1}"),
            { Number: { } number } => number,
            { Text: var word } when word.Equals(ParameterTable.None, StringComparison.Ordinal) => null,
            { Text: var word } when bool.TryParse(word, out var flag) => flag,
            { Text: var word } => word,
        };
}
