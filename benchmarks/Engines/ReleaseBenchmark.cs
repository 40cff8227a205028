using System.Diagnostics;
using System.Reflection;
using System.Runtime.Loader;
using GenoPheno.Models.Attention;
using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Training;

namespace GenoPheno.Benchmarks.Engines;

/// <summary>The fused engine beside that of the last release, which is built from this repository's history.</summary>
internal static class ReleaseBenchmark
{
    private const string Released = "99a3081";

    public static void Run()
    {
        using var bench = new Bench();
        Call("git", "clone", "--quiet", Bench.Repository, bench.Root);
        Call("git", "-C", bench.Root, "checkout", "--quiet", Released);
        var project = Path.Combine(bench.Root, "src", "Models");
        Call("dotnet", "build", project, "-c", "Release", "-v", "quiet", "--disable-build-servers", "-p:RunAnalyzers=false");

        // What is public is promised, so this very class runs on the released assemblies too.
        var released = new Folder(Path.Combine(project, "bin", "Release", "net10.0"))
            .LoadFromAssemblyPath(typeof(ReleaseBenchmark).Assembly.Location)
            .GetType(typeof(ReleaseBenchmark).FullName!)!
            .GetMethod(nameof(Stepper))!
            .CreateDelegate<Func<int, int, bool, float[], Action>>();

        Markdown.Header("L, d", "Whole calls", "With trained weights", "Probabilities");
        foreach (var workload in Workload.OfThePaper)
        {
            string Ratio(bool isWhole, float[] weights)
            {
                var (loci, dim) = (workload.Shape.Loci, workload.Shape.Dim!.Value);
                var rates = Race.Run(Stepper(loci, dim, isWhole, weights), released(loci, dim, isWhole, weights));
                return $"{rates[0] / rates[1]:F2}×";
            }

            var (initial, trained) = (workload.Initial.Weights, workload.Trained().Weights);
            Markdown.Row(workload.Name, Ratio(isWhole: true, initial), Ratio(isWhole: true, trained), Ratio(isWhole: false, initial));
        }
    }

    public static Action Stepper(int loci, int dim, bool isWhole, float[] weights)
    {
        var workload = new Workload(new AttentionShape(loci, dim, 3), isWhole: isWhole);
        return workload.Stepper(new FusedEngine(workload.Shape, workload.Genotypes), OptimizerState.Of(weights));
    }

    private static void Call(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{program} failed: {output}");
        }
    }

    private sealed class Folder(string path) : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName name) =>
            Path.Combine(path, $"{name.Name}.dll") is var file && File.Exists(file) ? LoadFromAssemblyPath(file) : null;
    }
}
