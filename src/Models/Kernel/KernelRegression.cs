using System.Numerics.Tensors;
using GenoPheno.Genetics;
using GenoPheno.Models.Training;

namespace GenoPheno.Models.Kernel;

/// <param name="Bandwidth">Null for the linear kernel.</param>
/// <param name="Build">Makes the model, which only the best fit needs.</param>
internal sealed record KernelFit(double? Bandwidth, MixedFit Mixed, Func<IFittedModel> Build);

/// <summary>Fits one training set with one kernel after another.</summary>
internal sealed class KernelRegression : IDisposable
{
    private readonly IGenotypes _genotypes;
    private readonly Samples _training;
    private readonly Effort _effort;
    private readonly double[] _targets;
    private readonly LocusMoments _moments;
    private readonly Lazy<Landmarks> _landmarks;
    private readonly Lazy<double[][]> _products;

    /// <param name="landmarks">How many to draw. With all the individuals, the Gaussian kernel is exact.</param>
    public KernelRegression(IGenotypes genotypes, Samples training, int landmarks, long seed, Effort effort)
    {
        (_genotypes, _training, _effort, _targets) = (genotypes, training, effort, Score.Widen(training.Targets));
        _moments = LocusMoments.Of(genotypes, training.Individuals, effort.Pulse);
        IsExact = landmarks >= training.Count;
        var chosen = IsExact ? training.Individuals : new SeededRandom(seed, "landmarks").Shuffled(training.Individuals)[..landmarks];
        _landmarks = new(() => Landmarks.Of(genotypes, chosen));
        _products = new(() => _landmarks.Value.Products(effort));
    }

    /// <summary>Whether both the genotypes and the values vary.</summary>
    public bool CanLearn => _moments.Variance > 1e-9 && _targets.Distinct().Skip(1).Any();

    private bool IsExact { get; }

    /// <summary>VanRaden's (2008) kernel: the products of the centred genotypes, over the summed variances of the loci.</summary>
    /// <param name="penalty">Null leaves it to the likelihood.</param>
    public KernelFit Linear(double? penalty)
    {
        if (_genotypes.Loci < _training.Count)
        {
            var sums = FeatureSums.Of(_training, _genotypes.Loci, (some, features) => Landmarks.Read(_genotypes, some, features), _effort);
            var ofLoci = MixedModel.OfFeatures(sums, _targets, _effort.Pulse).Fit(_moments.Variance, penalty);
            return new KernelFit(null, ofLoci, () => Markers(ofLoci.Coefficients));
        }

        using var everybody = IsExact ? null : Landmarks.Of(_genotypes, _training.Individuals);
        var kernel = everybody?.Products(_effort) ?? Array.ConvertAll(_products.Value, row => row.ToArray());
        var fit = MixedModel.OfKernel(kernel, _targets, _effort.Pulse).Fit(_moments.Variance, penalty);
        return new KernelFit(null, fit, () => Markers(SumOfGenotypes(fit.Coefficients)));
    }

    /// <summary>exp(-bandwidth · D / mean D), for the squared distances D.</summary>
    /// <inheritdoc cref="Linear" path="/param"/>
    public KernelFit Gaussian(double bandwidth, double? penalty)
    {
        var (landmarks, decay) = (_landmarks.Value, (float)(bandwidth / (2 * _moments.Variance)));
        var fit = IsExact
            ? MixedModel.OfKernel(landmarks.Similarities(_products.Value, decay), _targets, _effort.Pulse).Fit(unit: 1, penalty)
            : Approximate(decay, penalty);
        GaussianModel Build() => new((float)fit.Intercept, decay, Narrow(fit.Coefficients), landmarks.ToArray());
        return new KernelFit(bandwidth, fit, Build);
    }

    public void Dispose()
    {
        if (_landmarks.IsValueCreated)
        {
            _landmarks.Value.Dispose();
        }
    }

    private static float[] Narrow(double[] values) => Array.ConvertAll(values, value => (float)value);

    private MixedFit Approximate(double decay, double? penalty)
    {
        using var nystrom = new NystromFeatures(_landmarks.Value, _products.Value, decay, _effort);
        var sums = FeatureSums.Of(_training, _landmarks.Value.Count, (some, features) => nystrom.Fill(_genotypes, some, features), _effort);
        var fit = MixedModel.OfFeatures(sums, _targets, _effort.Pulse).Fit(unit: 1, penalty);
        return fit with { Coefficients = nystrom.OfLandmarks(fit.Coefficients) };
    }

    private MarkerEffects Markers(double[] weights) =>
        new((float)(_targets.Average() - TensorPrimitives.Dot<double>(weights, _moments.Means)), Narrow(weights));

    private double[] SumOfGenotypes(double[] coefficients)
    {
        var (sums, genotype, widened) = (new double[_genotypes.Loci], new float[_genotypes.Loci], new double[_genotypes.Loci]);
        foreach (var (individual, coefficient) in _training.Individuals.Zip(coefficients))
        {
            _effort.Pulse();
            _genotypes.Read(individual, genotype);
            TensorPrimitives.ConvertTruncating<float, double>(genotype, widened);
            TensorPrimitives.MultiplyAdd<double>(widened, coefficient, sums, sums);
        }

        return sums;
    }
}
