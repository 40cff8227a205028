using GenoPheno.Genetics;
using GenoPheno.Models.Storage;

namespace GenoPheno.Models.Own;

/// <summary>A user's program together with the folder that it has fitted.</summary>
internal sealed class FittedProgram(ProgramCall call, string modelFolder) : IFittedModel
{
    /// <summary>Each call starts an interpreter, so it gets up to 256 MB of genotypes.</summary>
    private const int MostValuesAtOnce = 1 << 26;

    public IEnumerable<NamedTensor> ToTensors() => [];

    public IPredictor ApplyTo(IGenotypes genotypes, int threads = 1) =>
        new Predictor(call with { Threads = threads }, modelFolder, genotypes);

    public IEnumerable<float[]> Effects(IEnumerable<float[]> backgrounds, int environment, int threads = 1) =>
        this.EffectsByPrediction(backgrounds, environment, threads);

    private sealed class Predictor(ProgramCall call, string modelFolder, IGenotypes genotypes) : IBulkPredictor
    {
        public int MostAtOnce => Math.Max(1, MostValuesAtOnce / genotypes.Loci);

        public float[] Predict(Samples samples) => call.Predict(modelFolder, genotypes, samples.Individuals);

        public void Dispose() { }
    }
}
