using System.Numerics.Tensors;

namespace GenoPheno.Models.Sparse;

/// <summary>Products by counting bits, for calls that are all -1 or 1.</summary>
internal sealed class PackedProducts(Calls calls) : IProducts
{
    private const int RowsPerTask = 8;

    /// <summary>Weights are rounded to 16 levels, half a standard deviation apart, which keeps 98% of normal ones' information.</summary>
    private const int WeightBits = 4;

    private readonly int[] _everybody = [.. Enumerable.Range(0, calls.Individuals)];

    private SignBits Signs => field ??= new SignBits(calls, _everybody);

    public static bool Suits(Calls calls) =>
        Enumerable.Range(0, calls.Loci).All(locus => !calls.Values.Row(locus).ContainsAnyExcept(-1f, 1f));

    public double[][] Gram(Term[] terms)
    {
        var bits = Array.ConvertAll(terms, Signs.Of);
        return Table(bits, bits, row => row + 1);
    }

    public double[][] WithLoci(Term[] terms) => WithLoci(Array.ConvertAll(terms, Signs.Of));

    public double[][] WithLoci(Term[] terms, float[] weights)
    {
        // A rounded weight is ±1 ± 1/2 ± 1/4 ± 1/8 times the largest step, so the product is a sum of four products of signs.
        var (left, bits) = (weights.ToArray(), Array.ConvertAll(terms, Signs.Of));
        var step = 2 * (float)Math.Sqrt(Calls.Dot(weights, weights) / weights.Length);
        var sums = Array.ConvertAll(terms, _ => new double[calls.Loci]);
        for (var digit = 0; digit < WeightBits; digit++, step /= 2)
        {
            var signs = SignBits.Pack<SignBits.Negative>(left, _everybody);
            foreach (var individual in _everybody)
            {
                left[individual] -= SignBits.Negative.Holds(left[individual], individual) ? -step : step;
            }

            foreach (var (sum, dots) in sums.Zip(WithLoci(Array.ConvertAll(bits, term => Xor(term, signs)))))
            {
                TensorPrimitives.MultiplyAdd<double>(dots, step, sum, sum);
            }
        }

        return sums;
    }

    private static ulong[] Xor(ulong[] left, ulong[] right)
    {
        var product = new ulong[left.Length];
        TensorPrimitives.Xor<ulong>(left, right, product);
        return product;
    }

    private double[][] WithLoci(ulong[][] bits) => Table(bits, [.. Enumerable.Range(0, calls.Loci).Select(Signs.Of)], _ => calls.Loci);

    private double[][] Table(ulong[][] rows, ulong[][] columns, Func<int, int> lengthOf)
    {
        var (signs, table) = (Signs, Enumerable.Range(0, rows.Length).Select(row => new double[lengthOf(row)]).ToArray());
        calls.Workers.ForRanges(rows.Length, RowsPerTask, (first, count) =>
        {
            for (var column = 0; column < table[first + count - 1].Length; column++)
            {
                for (var row = first; row < first + count; row++)
                {
                    if (column < table[row].Length)
                    {
                        table[row][column] = signs.Dot(rows[row], columns[column]);
                    }
                }
            }
        });
        return table;
    }
}
