using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Tests.Rivals;

/// <summary>A small made-up cross, to fit any model on through the seam alone. The last fifth of it validates.</summary>
internal sealed record Panel(float[][] Calls, TrainingData Data)
{
    public int Loci => Calls[0].Length;

    public Samples Everybody => Samples.In(0, [.. Enumerable.Range(0, Calls.Length)]);

    public Panel WithoutValidation => this with { Data = Data with { Validation = [] } };

    public Panel Pooled => this with { Data = Data with { Train = Everybody.Individuals, Validation = [] } };

    public static double Epistatic(float[] calls) => (0.5 * calls[0]) - (0.3 * calls[1]) + (0.7 * calls[2] * calls[3]);

    /// <param name="call">Draws one; by default -1 or 1.</param>
    public static Panel Draw(int size, int loci, Func<float[], double> trait, double noise = 0.2, Func<SeededRandom, float>? call = null)
    {
        var random = new SeededRandom(1, "panel");
        call ??= random => (2 * random.Next(2)) - 1;
        var everybody = Enumerable.Range(0, size).ToArray();
        var calls = Array.ConvertAll(everybody, _ => Enumerable.Range(0, loci).Select(_ => call(random)).ToArray());
        var targets = Array.ConvertAll(calls, genotype => (float)(trait(genotype) + (noise * random.NextGaussian())));
        var genotypes = new ArrayGenotypes([.. calls.SelectMany(genotype => genotype)], loci);
        return new Panel(calls, new TrainingData(genotypes, [targets], everybody[..(size * 4 / 5)], everybody[(size * 4 / 5)..]));
    }

    public static void AssertClose(double[] expected, float[] actual, double tolerance) =>
        Assert.Equal(expected, Score.Widen(actual), (left, right) => Math.Abs(left - right) < tolerance);

    public Fitting For(Model model, params (string Name, ParameterValue Value)[] given)
    {
        var values = model.Parameters.ToDictionary(parameter => parameter.Name, parameter => model.DefaultOf(parameter)!.Value);
        (values["loci"], values["seed"]) = (Loci, 0);
        Array.ForEach(given, each => values[each.Name] = each.Value);
        var setting = new Setting(values, 1, Calls.Length, Data.Train.Length);
        return new Fitting(setting, Data, new Means(Engine.Fused), new Unrecorded(), TimeProvider.System, CancellationToken.None)
        {
            LocusNames = GenotypeManifest.NumberedLoci(Loci),
            Store = new DatasetStore(""),
            Threads = () => 1,
            Report = _ => { },
        };
    }

    private sealed class Unrecorded : IAttempt
    {
        public string KeptFolder => throw new NotSupportedException();

        public void Log(string message) { }

        public void StartMetrics(IEnumerable<EpochMetrics> epochs) { }

        public void AppendMetrics(IEnumerable<EpochMetrics> epochs) { }

        public Checkpoint? Resume(bool mayInherit) => null;

        public void WriteCheckpoint(Checkpoint checkpoint) { }
    }
}
