using System.Numerics.Tensors;
using GenoPheno.Models.Combining;

namespace GenoPheno.Models.Ensemble;

/// <summary>
/// Stacked regression (Breiman 1996): non-negative weights on the other models' validation predictions, pulled toward equal so that a
/// small validation set cannot lead them far astray.
/// </summary>
internal sealed class EnsembleDefinition : CombiningModel
{
    /// <summary>How far a weight is expected to lie from equal. The pull follows from it, and from the equal blend's error.</summary>
    private const double PriorDeviation = 0.3;

    private const int CrossFittingParts = 10;
    private const int MostPasses = 100_000;
    private const double Tolerance = 1e-9;

    public override string Name => "ensemble";

    protected override Weighing Weigh(Fitting fitting)
    {
        var individuals = fitting.Data.Validation;
        var columns = fitting.Inputs.Select(input => input.Predict(fitting, individuals)).ToArray(); // [input][individual]
        var targets = Array.ConvertAll(individuals, individual => (double)fitting.Data.Targets[0][individual]);
        int[] all = [.. Enumerable.Range(0, individuals.Length)];

        // Weights that have seen an individual flatter their score on it, and the ensemble would then always rank first.
        var withoutPart = Enumerable
            .Range(0, CrossFittingParts)
            .Select(part => Solve(columns, targets, Array.FindAll(all, row => row % CrossFittingParts != part)))
            .ToArray();
        var crossFitted = Array.ConvertAll(all, row =>
            withoutPart[row % CrossFittingParts].Zip(columns, (weight, column) => weight * column[row]).Sum()
        );
        return new Weighing(Solve(columns, targets, all), Bias: 0, crossFitted);
    }

    /// <summary>Minimises |y - P w|² + pull |w - equal|² over w ≥ 0, one weight at a time.</summary>
    private static double[] Solve(double[][] columns, double[] targets, int[] rows)
    {
        var equal = 1.0 / columns.Length;
        var weights = Array.ConvertAll(columns, _ => equal);
        var error = rows.Select(row => Math.Pow(targets[row] - (equal * columns.Sum(column => column[row])), 2)).DefaultIfEmpty().Average();
        var pull = Math.Max(error, 1e-9) / (PriorDeviation * PriorDeviation);
        double Dot(double[] left, double[] right) => rows.Sum(row => left[row] * right[row]);
        var gram = Array.ConvertAll(columns, left => Array.ConvertAll(columns, right => Dot(left, right)));
        var wanted = Array.ConvertAll(columns, column => Dot(column, targets));
        for (var (pass, moved) = (0, 1.0); pass < MostPasses && moved > Tolerance; pass++)
        {
            moved = 0;
            for (var i = 0; i < weights.Length; i++)
            {
                var slope = TensorPrimitives.Dot<double>(gram[i], weights) - wanted[i] + (pull * (weights[i] - equal));
                var next = Math.Max(0, weights[i] - (slope / (gram[i][i] + pull)));
                (moved, weights[i]) = (Math.Max(moved, Math.Abs(next - weights[i])), next);
            }
        }

        return weights;
    }
}
