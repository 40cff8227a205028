using GenoPheno.Models.Combining;
using MathNet.Numerics.LinearAlgebra;

namespace GenoPheno.Models.Borrow;

/// <summary>
/// Ridge regression on a few columns that is pulled toward their mean, which is also its answer when there are no values.
/// </summary>
/// <param name="columns">[input][individual]</param>
internal sealed class PulledRidge(double[][] columns, double[] targets)
{
    private const int FewestValues = 3;

    /// <summary>Strongest first, so that a tie keeps nearer to the mean.</summary>
    private static readonly double[] Penalties = [.. Enumerable.Range(0, 17).Select(step => Math.Pow(10, 4 - (step / 2.0)))];

    /// <summary>The fit whose error is least when each individual in turn is left out.</summary>
    public Weighing Best(Action pulse)
    {
        var (count, equal) = (targets.Length, 1.0 / columns.Length);
        double[] blend = [.. Enumerable.Range(0, count).Select(row => columns.Average(column => column[row]))];
        if (count < FewestValues)
        {
            return new Weighing(Array.ConvertAll(columns, _ => equal), Bias: 0, blend);
        }

        // Centring leaves the bias unpenalised. In the eigenvectors' basis every penalty is a division.
        var means = Vector<double>.Build.Dense(columns.Length, input => columns[input].Average());
        var centred = Matrix<double>.Build.Dense(count, columns.Length, (row, input) => columns[input][row] - means[input]);
        var unexplained = Vector<double>.Build.Dense(count, row => targets[row] - blend[row]);
        var level = unexplained.Average();
        var eigen = centred.TransposeThisAndMultiply(centred).Evd(Symmetricity.Symmetric);
        var rotated = centred * eigen.EigenVectors; // [individual, component]
        var (squares, projected) = (rotated.PointwisePower(2), rotated.TransposeThisAndMultiply(unexplained - level));
        Weighing With(double penalty)
        {
            pulse();
            var inverse = 1 / (eigen.D.Diagonal() + penalty);
            var solution = projected.PointwiseMultiply(inverse);
            var (change, leverage) = (eigen.EigenVectors * solution, (squares * inverse) + (1.0 / count));
            var leftOut = (unexplained - level - (rotated * solution)).PointwiseDivide(1 - leverage);
            return new Weighing(
                [.. change + equal],
                level - (means * change),
                [.. targets.Zip(leftOut, (target, error) => target - error)]
            );
        }

        return Penalties.Select(With).MinBy(fit => Score.SquaredError(targets, fit.CrossFitted))!;
    }
}
