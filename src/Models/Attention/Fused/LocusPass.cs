using System.Runtime.CompilerServices;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Attention.Fused;

/// <summary>
/// One thread's pass through the first layer, a block of querying loci at a time, for a whole <see cref="Cohort"/>. A token there is a
/// locus's embedding times a call, so the scores of the calls ±1 serve every individual, and where calls are whole so do their
/// exponentials. That leaves three of a layer's six products. L is loci, w the width, f = w - 1, n the cohort and b the block.
/// </summary>
internal sealed class LocusPass(AttentionShape shape, FoldedWeights weights, Cohort cohort, Arena arena)
{
    private const int Block = 8;

    /// <summary>So many keys' rows stay in the first cache from one product to the next.</summary>
    private const int Keys = 48;

    private readonly Matrix _queries = arena.Allocate(shape.Features, 2 * Block);
    private readonly Matrix _scores = arena.Allocate(2 * shape.Loci, 2 * Block);
    private readonly Matrix _exponentials = arena.Allocate(2 * shape.Loci, 2 * Block);
    private readonly Matrix _dScores = arena.Allocate(shape.Loci, 2 * Block);
    private readonly Matrix _signedWeights = arena.Allocate(shape.Loci, Cohort.Capacity); // not yet divided by the sums
    private readonly Matrix _inverseSums = arena.Allocate(1, Cohort.Capacity);
    private readonly Matrix _byQuery = arena.Allocate(Block, shape.Width * Cohort.Capacity); // outputs or their gradients, b × [w, n]
    private readonly Matrix _keyDots = arena.Allocate(Keys, Cohort.Capacity);
    private readonly Matrix[] _transposed = arena.Allocate(2, Cohort.Capacity, shape.Features);

    public static int Blocks(AttentionShape shape) => (shape.Loci + Block - 1) / Block;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(int block)
    {
        var (first, count) = Score(block);
        for (var i = 0; i < count; i++)
        {
            var output = OfQuery(i).RowRange(0, shape.Features);
            Product.Store(weights.Embedding, Weigh(first, i), output);
            Elementwise.ScaleColumns(output, _inverseSums, output);
        }

        for (var feature = 0; feature < shape.Features; feature++)
        {
            Transpose.Copy(OfFeature(feature, count), cohort.Feature(feature).ColumnRange(first, count));
        }
    }

    /// <summary>Adds what the block's queries pass back. A leading d marks a gradient of the loss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(int block, FoldedGradient gradient)
    {
        var (first, count) = Score(block);
        for (var feature = 0; feature < shape.Width; feature++)
        {
            Transpose.Copy(cohort.Feature(feature).ColumnRange(first, count), OfFeature(feature, count));
        }

        for (var i = 0; i < count; i++)
        {
            AttendBackward(first, i, gradient.Embedding);
        }

        ScoreBackward(first, count, gradient);
    }

    private (int First, int Count) Score(int block)
    {
        var (first, count) = (block * Block, Math.Min(Block, shape.Loci - (block * Block)));
        var (keys, queries) = (cohort.PureTokens.RowRange(0, shape.Features).T, _queries.ColumnRange(0, 2 * count));
        Product.Store(weights.Scoring[0], cohort.PureTokens.ColumnRange(2 * first, 2 * count), queries);
        Product.Store(keys, queries, _scores.ColumnRange(0, 2 * count));
        if (cohort.IsWhole)
        {
            _scores.CopyTo(_exponentials);
            Softmax.Exponentiate(_exponentials, _inverseSums, SignedAttention.LowestTableScore);
        }

        return (first, count);
    }

    /// <returns>Each key's weight times its call, [L, n].</returns>
    private Matrix Weigh(int first, int i)
    {
        var (calls, signed) = (cohort.Calls, _signedWeights.ColumnRange(0, cohort.Calls.Columns));
        if (!cohort.IsWhole || !SignedAttention.TryLookUp(_exponentials.ColumnRange(2 * i, 2), calls, first + i, signed, _inverseSums))
        {
            SignedAttention.Interpolate(_scores.ColumnRange(2 * i, 2), calls, first + i, signed);
            Softmax.Exponentiate(signed, _inverseSums);
            Elementwise.Multiply(calls, signed);
        }

        return signed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AttendBackward(int first, int i, Matrix dEmbedding)
    {
        var (f, calls, signed, dAverage) = (shape.Features, cohort.Calls, Weigh(first, i), OfQuery(i));
        var (dFeatures, byIndividual) = (dAverage.RowRange(0, f), _transposed[0].RowRange(0, calls.Columns));
        Elementwise.ScaleColumns(dAverage, _inverseSums, dAverage);
        Transpose.Copy(dFeatures, byIndividual);
        for (var key = 0; key < shape.Loci; key += Keys)
        {
            var keys = Math.Min(Keys, shape.Loci - key);
            var (signedHere, keyDots) = (signed.RowRange(key, keys), _keyDots.RowRange(0, keys).ColumnRange(0, calls.Columns));

            // Through the embedding as values.
            Product.Add(signedHere, byIndividual, dEmbedding.RowRange(key, keys));

            // Through softmax.
            Product.Store(weights.Embedding.T.RowRange(key, keys), dFeatures, keyDots);
            var dTable = _dScores.RowRange(key, keys).ColumnRange(2 * i, 2);
            var (outputDots, queryCalls) = (dAverage.RowRange(f, 1), calls.RowRange(first + i, 1));
            SignedAttention.Differentiate(signedHere, calls.RowRange(key, keys), keyDots, outputDots, queryCalls, dTable);
        }
    }

    private void ScoreBackward(int first, int count, FoldedGradient gradient)
    {
        var (dScores, pure) = (_dScores.ColumnRange(0, 2 * count), cohort.PureTokens.ColumnRange(2 * first, 2 * count));
        var (byQuery, dPure) = (_transposed[0].RowRange(0, 2 * count), _transposed[1].RowRange(0, 2 * count));

        // Through the embedding as keys.
        Transpose.Copy(_queries.ColumnRange(0, 2 * count), byQuery);
        Product.Add(dScores, byQuery, gradient.Embedding);

        // Through the embedding as queries, and into M.
        var dQueries = _queries.ColumnRange(0, 2 * count);
        Product.Store(weights.Embedding, dScores, dQueries);
        Transpose.Copy(dQueries, byQuery);
        Product.Add(pure, byQuery, gradient.Scoring[0]);
        Product.Store(byQuery, weights.Scoring[0].ColumnRange(0, shape.Features), dPure);
        for (var row = 0; row < dPure.Rows; row++)
        {
            Elementwise.AddScaled(dPure.RowRange(row, 1), row % 2 == 0 ? 1 : -1, gradient.Embedding.RowRange(first + (row / 2), 1));
        }
    }

    /// <returns>[w, n]</returns>
    private Matrix OfQuery(int i) => _byQuery.Fold(i, shape.Width, Cohort.Capacity).ColumnRange(0, cohort.Calls.Columns);

    /// <returns>[b, n]</returns>
    private Matrix OfFeature(int feature, int count) =>
        _byQuery.RowRange(0, count).ColumnRange(feature * Cohort.Capacity, cohort.Calls.Columns);
}
