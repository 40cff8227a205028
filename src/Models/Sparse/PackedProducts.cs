using System.Numerics.Tensors;

namespace GenoPheno.Models.Sparse;

/// <summary>Products by counting bits, for calls that are all -1 or 1.</summary>
internal sealed class PackedProducts : IProducts
{
    private const int RowsPerTask = 8;

    /// <summary>Weights are rounded to 16 levels, half a standard deviation apart, which keeps 98% of normal ones' information.</summary>
    private const int WeightDigits = 4;

    private readonly Workers _workers;
    private readonly int[] _everybody;
    private readonly SignBits _signs;
    private readonly ulong[][] _loci;

    public PackedProducts(Calls calls)
    {
        (_workers, _everybody) = (calls.Workers, [.. Enumerable.Range(0, calls.Individuals)]);
        _signs = new SignBits(calls, _everybody);
        _loci = [.. Enumerable.Range(0, calls.Loci).Select(_signs.Of)];
    }

    public static bool Suits(Calls calls) =>
        Enumerable.Range(0, calls.Loci).All(locus => !calls.Values.Row(locus).ContainsAnyExcept(-1f, 1f));

    public double[][] Gram(Term[] terms) => Table(terms, Array.ConvertAll(terms, _signs.Of), Ones(), row => row + 1);

    public double[][] WithLoci(Term[] terms) => Table(terms, _loci, Ones(), _ => _loci.Length);

    public double[][] WithLoci(Term[] terms, float[] weights) => Table(terms, _loci, Rounded(weights), _ => _loci.Length);

    public double[] With(Term[] terms, float[] weights) =>
        Array.ConvertAll(Table(terms, [_signs.Of(Term.Intercept)], Rounded(weights), _ => 1), row => row[0]);

    private Digit[] Ones() => [new(1, _signs.Of(Term.Intercept))];

    /// <summary>Writes each weight as ±2 ± 1 ± 1/2 ± 1/4 standard deviations, which leaves only signs to multiply.</summary>
    private Digit[] Rounded(float[] weights)
    {
        var (left, digits) = (weights.ToArray(), new Digit[WeightDigits]);
        var size = 2 * (float)Math.Sqrt(Calls.Dot(weights, weights) / weights.Length);
        for (var digit = 0; digit < digits.Length; digit++, size /= 2)
        {
            digits[digit] = new Digit(size, SignBits.Pack<SignBits.Negative>(left, _everybody));
            foreach (var individual in _everybody)
            {
                left[individual] -= SignBits.Negative.Holds(left[individual], individual) ? -size : size;
            }
        }

        return digits;
    }

    private double[][] Table(Term[] rows, ulong[][] columns, Digit[] weights, Func<int, int> lengthOf)
    {
        var table = Enumerable.Range(0, rows.Length).Select(row => new double[lengthOf(row)]).ToArray();
        _workers.ForRanges(rows.Length, RowsPerTask, (first, count) =>
        {
            var bits = Array.ConvertAll(rows[first..(first + count)], _signs.Of);
            foreach (var digit in weights)
            {
                Flip(bits, digit.Signs);
                AddProducts(bits, columns, digit.Size, table.AsSpan(first, count));
                Flip(bits, digit.Signs);
            }
        });
        return table;
    }

    private static void Flip(ulong[][] rows, ulong[] signs) => Array.ForEach(rows, row => TensorPrimitives.Xor<ulong>(row, signs, row));

    /// <summary>A column meets all the rows while it is in the nearest cache.</summary>
    private void AddProducts(ulong[][] rows, ulong[][] columns, double factor, Span<double[]> table)
    {
        for (var column = 0; column < table[^1].Length; column++)
        {
            for (var row = rows.Length - 1; row >= 0 && column < table[row].Length; row--)
            {
                table[row][column] += factor * _signs.Dot(rows[row], columns[column]);
            }
        }
    }

    private sealed record Digit(double Size, ulong[] Signs);
}
