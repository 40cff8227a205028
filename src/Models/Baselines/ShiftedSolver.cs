using System.Numerics.Tensors;

namespace GenoPheno.Models.Baselines;

/// <summary>
/// Solves (A + λI) x = b for many λ at the price of one. All shifts share one Krylov space, so each runs conjugate gradients,
/// in their direct Lanczos form (Saad, Iterative Methods for Sparse Linear Systems), on the same Lanczos vectors.
/// </summary>
internal static class ShiftedSolver
{
    private const int MostIterations = 400;

    /// <summary>Yields solutions lazily, so a caller that stops early never pays for the slow small shifts.</summary>
    /// <param name="apply">Multiplies by A, which is symmetric and positive semi-definite.</param>
    /// <param name="shifts">Largest first.</param>
    /// <param name="tolerance">The squared error allowed in the norm of A + λI.</param>
    public static IEnumerable<(double Shift, float[] Solution)> Solve(
        Func<float[], float[]> apply,
        float[] rightSide,
        IEnumerable<double> shifts,
        double tolerance
    )
    {
        var norm = Math.Sqrt(Dot(rightSide, rightSide));
        var open = new Queue<ShiftedSystem>(shifts.Select(shift => new ShiftedSystem(shift, rightSide.Length, norm)));
        var (previous, next, offDiagonal, nextNorm) = (new float[rightSide.Length], rightSide.ToArray(), 0.0, norm);
        for (var iteration = 1; open.Count > 0; iteration++)
        {
            if (nextNorm > 0)
            {
                var vector = next;
                TensorPrimitives.Divide(vector, (float)nextNorm, vector);
                next = apply(vector);
                TensorPrimitives.MultiplyAdd(previous, (float)-offDiagonal, next, next);
                var diagonal = Dot(next, vector);
                TensorPrimitives.MultiplyAdd(vector, (float)-diagonal, next, next);
                foreach (var system in open)
                {
                    system.Advance(vector, diagonal, offDiagonal);
                }

                previous = vector;
                offDiagonal = nextNorm = Math.Sqrt(Dot(next, next));
            }

            // An unconverged solution is still a sound, more strongly regularised fit, and validation will judge it.
            while (
                open.TryPeek(out var first)
                && (iteration >= MostIterations || Math.Pow(first.Residual(nextNorm), 2) <= tolerance * first.Shift)
            )
            {
                yield return (first.Shift, open.Dequeue().Solution);
            }
        }
    }

    private static double Dot(float[] left, float[] right)
    {
        var sum = 0.0;
        for (var i = 0; i < left.Length; i++)
        {
            sum += (double)left[i] * right[i];
        }

        return sum;
    }

    private sealed class ShiftedSystem(double shift, int length, double rightSideNorm)
    {
        private readonly float[] _direction = new float[length];
        private double _step = rightSideNorm;
        private double _pivot = 1;

        public double Shift => shift;

        public float[] Solution { get; } = new float[length];

        public double Residual(double nextOffDiagonal) => nextOffDiagonal * Math.Abs(_step / _pivot);

        public void Advance(float[] vector, double diagonal, double offDiagonal)
        {
            var ratio = offDiagonal / _pivot;
            _step *= offDiagonal == 0 ? 1 : -ratio;
            _pivot = diagonal + shift - (ratio * offDiagonal);
            TensorPrimitives.MultiplyAdd(_direction, (float)-offDiagonal, vector, _direction);
            TensorPrimitives.Divide(_direction, (float)_pivot, _direction);
            TensorPrimitives.MultiplyAdd(_direction, (float)_step, Solution, Solution);
        }
    }
}
