using System.Numerics.Tensors;
using GenoPheno.Genetics;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Sparse;

/// <summary>The calls of some individuals, locus by locus. A term's values are made when they are needed, a block at a time.</summary>
internal sealed class Calls : IDisposable
{
    private const int ReadAtOnce = 64;
    private const int BlockLength = 1024;
    private const int TermsPerTask = 64;

    private readonly Arena _arena = new();

    public Calls(IGenotypes genotypes, int[] individuals, Workers workers)
    {
        Workers = workers;
        using var scratch = new Arena();
        var block = scratch.Allocate(ReadAtOnce, genotypes.Loci);
        Values = _arena.Allocate(genotypes.Loci, individuals.Length);
        try
        {
            foreach (var (index, some) in individuals.Chunk(ReadAtOnce).Index())
            {
                workers.Pulse();
                foreach (var (row, individual) in some.Index())
                {
                    genotypes.Read(individual, block.Row(row));
                }

                Transpose.Copy(block.RowRange(0, some.Length), Values.ColumnRange(index * ReadAtOnce, some.Length));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Workers Workers { get; }

    /// <summary>[loci, individuals]</summary>
    public Matrix Values { get; }

    public int Loci => Values.Rows;

    public int Individuals => Values.Columns;

    /// <summary>Each locus as a term.</summary>
    public Term[] Singles => field ??= [.. Enumerable.Range(0, Loci).Select(locus => Term.Of(locus))];

    public double[] Means => field ??= Array.ConvertAll(Dots(Singles, Expand(Term.Intercept)), sum => sum / Individuals);

    public double[] MeanSquares => field ??= Workers.Map(Loci, locus => Dot(Values.Row(locus), Values.Row(locus)) / Individuals);

    public static double Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        var sum = 0.0;
        for (var first = 0; first < left.Length; first += BlockLength)
        {
            var length = Math.Min(BlockLength, left.Length - first);
            sum += TensorPrimitives.Dot(left.Slice(first, length), right.Slice(first, length));
        }

        return sum;
    }

    public double Variance(int locus) => MeanSquares[locus] - (Means[locus] * Means[locus]);

    public bool Varies(int locus) => Variance(locus) > 1e-6;

    /// <summary>A term's sum of squares, were its loci independent.</summary>
    public double TypicalSquares(Term term) => term.Loci.Aggregate((double)Individuals, (product, locus) => product * MeanSquares[locus]);

    public float[] Expand(Term term)
    {
        var values = new float[Individuals];
        Expand(term, 0, values);
        return values;
    }

    /// <summary>A term's values, from one individual on.</summary>
    public void Expand(Term term, int first, Span<float> values)
    {
        if (term.Order == 0)
        {
            values.Fill(1);
            return;
        }

        Values.Row(term.Loci[0]).Slice(first, values.Length).CopyTo(values);
        foreach (var locus in term.Loci.AsSpan(1))
        {
            TensorPrimitives.Multiply(values, Values.Row(locus).Slice(first, values.Length), values);
        }
    }

    /// <summary>Each term's dot product with a value for each individual.</summary>
    public double[] Dots(Term[] terms, float[] values)
    {
        var dots = new double[terms.Length];
        Workers.ForRanges(terms.Length, TermsPerTask, (firstTerm, count) =>
        {
            var scratch = new float[BlockLength];
            for (var first = 0; first < Individuals; first += BlockLength)
            {
                var block = scratch.AsSpan(0, Math.Min(BlockLength, Individuals - first));
                for (var term = firstTerm; term < firstTerm + count; term++)
                {
                    Expand(terms[term], first, block);
                    dots[term] += TensorPrimitives.Dot(block, values.AsSpan(first, block.Length));
                }
            }
        });
        return dots;
    }

    /// <summary>What is left of a value for each individual, once the terms are taken from it, each times its effect.</summary>
    public float[] Residual(float[] values, Term[] terms, double[] effects)
    {
        var left = values.ToArray();
        Workers.ForRanges(Individuals, BlockLength, (first, count) =>
        {
            Span<float> block = new float[count], target = left.AsSpan(first, count);
            for (var term = 0; term < terms.Length; term++)
            {
                Expand(terms[term], first, block);
                TensorPrimitives.MultiplyAdd(block, (float)-effects[term], target, target);
            }
        });
        return left;
    }

    public void Dispose() => _arena.Dispose();
}
