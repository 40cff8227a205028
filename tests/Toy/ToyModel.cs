using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Models.Storage;
using GenoPheno.Sweeps.Parameters;

/// <summary>Named by DOTNET_STARTUP_HOOKS, this is the toy model's line in the list, in the real command and its workers.</summary>
#pragma warning disable CA1050 // The runtime looks for it outside any namespace.
internal static class StartupHook
{
    public static void Initialize() => BuiltInModels.All.Add(new ToyModel());
}

/// <summary>A whole model in one file: each locus's own covariance with the trait, damped and added up.</summary>
internal sealed class ToyModel : Model
{
    private static readonly Parameter Damping = new("damping", Domain.Positive, 1, Scope.Models, "Damping");

    public override string Name => "toy";

    public override IReadOnlyList<Parameter> Parameters => [Damping];

    public override Cost CostOf(Setting setting) => new(2.0 * setting.TrainingIndividuals * setting.Loci, 2 * setting.Loci);

    public override double Bytes(Setting setting, Means means) => sizeof(float) * setting.Loci;

    public override Fit Fit(Fitting fitting)
    {
        var (data, slopes, genotype) = (fitting.Data, new float[fitting.Setting.Loci], new float[fitting.Setting.Loci]);
        foreach (var individual in data.Train)
        {
            fitting.Pulse();
            data.Genotypes.Read(individual, genotype);
            var weight = data.Targets[0][individual] / data.Train.Length / (float)fitting.Setting.Number(Damping);
            slopes = [.. slopes.Zip(genotype, (slope, call) => slope + (weight * call))];
        }

        var fitted = new Slopes(slopes, data.Genotypes);
        return new Fit(fitted, fitted, slopes.Length);
    }

    public override IFittedModel Load(Setting setting, SavedModel saved) => new Slopes(saved.Tensors.Values("slopes", setting.Loci), null);

    private sealed record Slopes(float[] Values, IGenotypes? Genotypes) : IFittedModel, IPredictor
    {
        public IEnumerable<NamedTensor> ToTensors() => [new("slopes", [Values.Length], Values)];

        public IPredictor ApplyTo(IGenotypes genotypes, int threads = 1) => this with { Genotypes = genotypes };

        public IEnumerable<float[]> Effects(IEnumerable<float[]> backgrounds, int environment, int threads = 1) =>
            this.EffectsByPrediction(backgrounds, environment, threads);

        public float[] Predict(Samples samples) =>
            Array.ConvertAll(samples.Individuals, individual =>
            {
                var genotype = new float[Values.Length];
                Genotypes!.Read(individual, genotype);
                return Values.Zip(genotype, (slope, call) => slope * call).Sum();
            });

        public void Dispose() { }
    }
}
