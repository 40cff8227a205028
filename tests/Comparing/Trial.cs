using GenoPheno.Genetics;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tests.Comparing;

/// <summary>A field trial: families of five lines, with two traits, of which one differs by plate and grows with age.</summary>
internal static class Trial
{
    public const int Lines = 150;
    public const int Loci = 8;
    public const string Data = "genotypes: calls.csv, phenotypes: traits.csv";

    /// <param name="change">What to add to a line's yield.</param>
    public static void Write(Sandbox sandbox, Func<string, double>? change = null)
    {
        var random = new SeededRandom(0, "trial");
        var (calls, traits, families) = (new List<string>(), new List<string>(), new List<string>());
        for (var line = 0; line < Lines; line++)
        {
            int[] x = [.. Enumerable.Range(0, Loci - 1).Select(_ => (2 * random.Next(2)) - 1)];
            var (id, plate, age) = ($"line{line}", random.Next(3), 20 + (10 * random.NextDouble()));
            var genetic = x[0] - (0.7 * x[1]) + (x[2] * x[3]);
            var yield = genetic + (0.3 * random.NextGaussian()) + (change?.Invoke(id) ?? 0);
            var height = genetic + (0.3 * random.NextGaussian()) + (plate == 1 ? 9 : 0) + age;
            calls.Add(string.Join(',', [id, .. x.Select(call => $"{call}"), $"{(random.Next(12) == 0 ? -x[0] : x[0])}"]));
            traits.Add($"{id},{yield:F4},{height:F4},{plate + 1},{age:F2}");
            families.Add($"{id},family {line / 5}");
        }

        sandbox.Write(
            "calls.csv",
            string.Join('\n', [$"id,{string.Join(',', Enumerable.Range(1, Loci).Select(locus => $"snp{locus}"))}", .. calls])
        );
        sandbox.Write("traits.csv", string.Join('\n', ["id,yield,height,plate,age", .. traits]));
        sandbox.Write("families.csv", string.Join('\n', ["id,group", .. families]));
    }

    public static int? FoldOf(ExperimentView experiment) => experiment.Config.Count(ParameterTable.Fold);

    public static List<Dictionary<string, string>> Predictions(ExperimentView experiment) => Sandbox.ReadCsv(experiment.Folder.Predictions);

    public static EnvironmentResult Scores(ExperimentView experiment) => experiment.Result!.Environments[0];
}
