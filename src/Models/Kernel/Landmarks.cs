using System.Numerics.Tensors;
using GenoPheno.Genetics;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Kernel;

/// <summary>The training individuals that others are compared with.</summary>
internal sealed class Landmarks : IDisposable
{
    private readonly Arena _arena = new();

    private Landmarks(int loci, int count) => Calls = _arena.Allocate(loci, count);

    /// <summary>[L, landmarks]</summary>
    public Matrix Calls { get; }

    public int Count => Calls.Columns;

    /// <summary>Each one's squared length.</summary>
    public double[] Squares => field ??= SumSquares();

    public static Landmarks Of(IGenotypes genotypes, int[] individuals)
    {
        var landmarks = new Landmarks(genotypes.Loci, individuals.Length);
        using var arena = new Arena();
        var buffer = arena.Allocate(Matrix.Alignment, genotypes.Loci);
        foreach (var (index, some) in individuals.Chunk(buffer.Rows).Index())
        {
            Transpose.Copy(Read(genotypes, some, buffer), landmarks.Calls.ColumnRange(index * buffer.Rows, some.Length));
        }

        return landmarks;
    }

    /// <param name="calls">[L, <paramref name="count"/>]</param>
    public static Landmarks Of(float[] calls, int count)
    {
        var landmarks = new Landmarks(calls.Length / count, count);
        landmarks.Calls.CopyFrom(calls);
        return landmarks;
    }

    /// <returns>The rows of <paramref name="buffer"/> that it has filled.</returns>
    public static Matrix Read(IGenotypes genotypes, int[] individuals, Matrix buffer)
    {
        for (var row = 0; row < individuals.Length; row++)
        {
            genotypes.Read(individuals[row], buffer.Row(row));
        }

        return buffer.RowRange(0, individuals.Length);
    }

    /// <summary>The lower triangle of their products with each other.</summary>
    public double[][] Products(Effort effort)
    {
        var products = WideProduct.Triangle(Count);
        WideProduct.Add(Calls.T, Calls, products, effort);
        return products;
    }

    /// <summary>The lower triangle of their Gaussian kernel.</summary>
    /// <param name="products">From <see cref="Products"/>.</param>
    public double[][] Similarities(double[][] products, double decay) =>
        [.. products.Select((row, landmark) => ToSimilarities([.. row], Squares[landmark], decay))];

    /// <summary>[individuals, landmarks]: exp(-decay · squared distance).</summary>
    public double[][] Similarities(IGenotypes genotypes, int[] individuals, double decay, Effort effort)
    {
        using var arena = new Arena();
        var calls = Read(genotypes, individuals, arena.Allocate(individuals.Length, genotypes.Loci));
        var (products, widened) = (Array.ConvertAll(individuals, _ => new double[Count]), new double[genotypes.Loci]);
        WideProduct.Add(calls, Calls, products, effort);
        for (var row = 0; row < products.Length; row++)
        {
            TensorPrimitives.ConvertTruncating<float, double>(calls.Row(row), widened);
            ToSimilarities(products[row], TensorPrimitives.SumOfSquares<double>(widened), decay);
        }

        return products;
    }

    public double MeanSquaredDistance() =>
        2 * (Squares.Average() - Enumerable.Range(0, Calls.Rows).Sum(locus => Math.Pow(TensorPrimitives.Sum(Calls.Row(locus)) / Count, 2)));

    public float[] ToArray()
    {
        var calls = new float[Calls.Rows * Count];
        Calls.CopyTo(calls);
        return calls;
    }

    public void Dispose() => _arena.Dispose();

    // |x - z|² = |x|² + |z|² - 2 x·z
    private double[] ToSimilarities(double[] products, double square, double decay)
    {
        TensorPrimitives.MultiplyAdd<double>(products, -2, Squares.AsSpan(0, products.Length), products);
        TensorPrimitives.Add(products, square, products);
        TensorPrimitives.Multiply(products, -decay, products);
        TensorPrimitives.Exp<double>(products, products);
        return products;
    }

    private double[] SumSquares()
    {
        var (squares, widened) = (new double[Count], new double[Count]);
        for (var locus = 0; locus < Calls.Rows; locus++)
        {
            TensorPrimitives.ConvertTruncating<float, double>(Calls.Row(locus), widened);
            TensorPrimitives.MultiplyAdd<double>(widened, widened, squares, squares);
        }

        return squares;
    }
}
