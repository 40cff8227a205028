using GenoPheno.Genetics.Storage;
using MathNet.Numerics.LinearAlgebra;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>Removes the effects of covariates from a trait, by least squares on the training set alone.</summary>
internal sealed class CovariateEffects(IReadOnlyList<Covariate> covariates, DatasetStore store)
{
    /// <summary>Just enough to share an effect among columns that say the same.</summary>
    private const double Penalty = 1e-6;

    /// <summary>
    /// With fewer, least squares would explain the values away, so effects are shrunk as by one more individual without any.
    /// </summary>
    private const int IndividualsPerColumn = 3;

    private readonly double[][] _values = [.. covariates.Select(covariate => store.GetVector<double>(covariate.Values))];

    /// <returns>Each value as it would be at the training set's average covariates. One that is missing or new there counts as
    /// average.</returns>
    public double[] Remove(double[] trait, int[] train)
    {
        if (train.Length == 0)
        {
            return trait;
        }

        var (blocks, width) = (new List<Block>(), 0);
        foreach (var (covariate, values) in covariates.Zip(_values))
        {
            blocks.Add(new Block(values, covariate.IsFactor, train, width));
            width += blocks[^1].Width;
        }

        var (gram, moments, means) = (
            Matrix<double>.Build.Dense(width, width),
            Vector<double>.Build.Dense(width),
            Vector<double>.Build.Dense(width)
        );
        var level = train.Average(individual => trait[individual]);
        foreach (var individual in train)
        {
            var row = blocks.SelectMany(block => block.Cells(individual)).ToList();
            foreach (var (column, value) in row)
            {
                row.ForEach(other => gram[column, other.Column] += value * other.Value);
                moments[column] += value * (trait[individual] - level);
                means[column] += value / train.Length;
            }
        }

        var penalty = train.Length < IndividualsPerColumn * width ? 1 : Penalty;
        var centred = gram - (train.Length * means.OuterProduct(means)) + Matrix<double>.Build.DenseDiagonal(width, penalty);
        var effects = centred.Cholesky().Solve(moments);
        double EffectOn(int individual) =>
            blocks.SelectMany(block => block.Cells(individual)).Sum(cell => cell.Value * effects[cell.Column]);
        var average = means * effects;
        return [.. trait.Select((value, individual) => double.IsNaN(value) ? value : value - EffectOn(individual) + average)];
    }

    /// <summary>One covariate's columns of the design: an indicator for each level, or the number in standard deviations.</summary>
    private sealed class Block
    {
        private readonly double[] _values;
        private readonly Func<double, (int Column, double Value)[]> _cells;

        public Block(double[] values, bool isFactor, int[] train, int start)
        {
            _values = values;
            var known = train.Select(individual => values[individual]).Where(double.IsFinite).ToList();
            if (isFactor)
            {
                var levels = known.CountBy(level => level).ToList();
                var own = levels.Index().ToDictionary(level => level.Item.Key, level => new[] { (start + level.Index, 1.0) });
                (int, double)[] shares = [.. levels.Select((level, index) => (start + index, (double)level.Value / known.Count))];
                (Width, _cells) = (Math.Max(levels.Count, 1), level => own.GetValueOrDefault(level, shares));
            }
            else
            {
                var scale = Models.Training.Standardisation.Of(known);
                (Width, _cells) = (1, number =>
                    scale is null || double.IsNaN(number) ? [] : [(start, (number - scale.Mean) / scale.Deviation)]
                );
            }
        }

        public int Width { get; }

        public (int Column, double Value)[] Cells(int individual) => _cells(_values[individual]);
    }
}
