using System.Text;
using GenoPheno.Genetics;
using static GenoPheno.Models.Boosted.LightGbm;

namespace GenoPheno.Models.Boosted;

/// <summary>LightGBM's datasets and booster for one fit.</summary>
/// <param name="parameters">In LightGBM's own words: <c>name=value</c>, with spaces between.</param>
internal sealed class Booster(IGenotypes genotypes, Cuts cuts, string parameters) : IDisposable
{
    private const int ValuesPushedAtOnce = 1 << 20;

    private readonly List<nint> _datasets = [];
    private nint _booster;
    private int _validated;

    public int Trees
    {
        get
        {
            Check(BoosterGetCurrentIteration(_booster, out var trees));
            return trees;
        }
    }

    public void Start(Samples training, Samples validation, Action pulse)
    {
        Check(DatasetCreateFromMat(cuts.EveryBin(), Float32, Cuts.MostBins, cuts.Loci, isRowMajor: 1, parameters, 0, out var bins));
        _datasets.Add(bins);
        _validated = validation.Count;
        Check(BoosterCreate(Dataset(bins, training, pulse), parameters, out _booster));
        if (validation.Count > 0)
        {
            Check(BoosterAddValidData(_booster, Dataset(bins, validation, pulse)));
        }
    }

    /// <summary>Adds a tree, unless this round's share of the individuals and loci allows no split.</summary>
    public void Grow() => Check(BoosterUpdateOneIter(_booster, out _));

    public double[] PredictValidation()
    {
        var predictions = new double[_validated];
        Check(predictions.Length == 0 ? 0 : BoosterGetPredict(_booster, dataset: 1, out _, predictions));
        return predictions;
    }

    /// <summary>The first trees, in LightGBM's text format.</summary>
    public string Save(int trees)
    {
        Check(BoosterSaveModelToString(_booster, 0, trees, 0, 0, out var length, []));
        var text = new byte[length];
        Check(BoosterSaveModelToString(_booster, 0, trees, 0, length, out _, text));
        return Encoding.UTF8.GetString(text);
    }

    public void Dispose()
    {
        if (_booster != 0)
        {
            Check(BoosterFree(_booster));
        }

        _datasets.ForEach(dataset => Check(DatasetFree(dataset)));
    }

    private nint Dataset(nint bins, Samples samples, Action pulse)
    {
        Check(DatasetCreateByReference(bins, samples.Count, out var dataset));
        _datasets.Add(dataset);
        var atOnce = Math.Clamp(ValuesPushedAtOnce / cuts.Loci, 1, samples.Count);
        var block = new float[atOnce * cuts.Loci];
        for (var first = 0; first < samples.Count; first += atOnce)
        {
            pulse();
            var rows = Math.Min(atOnce, samples.Count - first);
            for (var row = 0; row < rows; row++)
            {
                genotypes.Read(samples.Individuals[first + row], block.AsSpan(row * cuts.Loci));
                cuts.Bin(block.AsSpan(row * cuts.Loci));
            }

            Check(DatasetPushRows(dataset, block, Float32, rows, cuts.Loci, first));
        }

        Check(DatasetSetField(dataset, "label", samples.Targets, samples.Count, Float32));
        return dataset;
    }
}
