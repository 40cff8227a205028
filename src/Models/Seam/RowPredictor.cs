using GenoPheno.Genetics;

namespace GenoPheno.Models;

/// <summary>For a model of one environment that predicts from one genotype at a time.</summary>
internal sealed class RowPredictor(IGenotypes genotypes, int threads, Func<float[], float> predict) : IPredictor
{
    public float[] Predict(Samples samples)
    {
        var predictions = new float[samples.Count];
        float[] PredictOne(int sample, ParallelLoopState loop, float[] genotype)
        {
            genotypes.Read(samples.Individuals[sample], genotype);
            predictions[sample] = predict(genotype);
            return genotype;
        }

        var options = new ParallelOptions { MaxDegreeOfParallelism = threads };
        Parallel.For(0, samples.Count, options, () => new float[genotypes.Loci], PredictOne, _ => { });
        return predictions;
    }

    public void Dispose() { }
}
