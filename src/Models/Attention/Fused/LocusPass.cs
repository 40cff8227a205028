using System.Runtime.CompilerServices;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Attention.Fused;

/// <summary>
/// One thread's pass through the first layer for a whole <see cref="Cohort"/>, a block of querying loci at a time. A token there is a
/// locus's embedding times ±1, so a pair of loci has four scores, whoever the individual is. That leaves two of a layer's six products
/// for each individual, and no exponential. L is loci, w the width, f = w - 1 and n the members. A block has q queries: each of its loci
/// with the call 1, and then with -1.
/// </summary>
internal sealed class LocusPass(AttentionShape shape, FoldedWeights weights, Cohort cohort, Arena arena)
{
    private const int Block = 8;
    private const int Queries = 2 * Block;

    private readonly Matrix _tokens = arena.Allocate(shape.Width, Queries);
    private readonly Matrix _queries = arena.Allocate(shape.Features, Queries);
    private readonly Matrix _table = arena.Allocate(2 * shape.Loci, Queries); // the weights of keys with the call 1, and then with -1
    private readonly Matrix _unused = arena.Allocate(1, Queries);
    private readonly Matrix _signedByKey = arena.Allocate(shape.Loci, Cohort.Capacity);
    private readonly Matrix _outputs = arena.Allocate(Block, shape.Width * Cohort.Capacity); // [w, n] for each locus

    private readonly Matrix _up = arena.Allocate(Queries, shape.Loci);
    private readonly Matrix _down = arena.Allocate(Queries, shape.Loci);
    private readonly Matrix _signedByMember = arena.Allocate(Cohort.Capacity, shape.Loci);
    private readonly Matrix _dOutputs = arena.Allocate(Cohort.Capacity, shape.Width);
    private readonly Matrix _ones = arena.Allocate(1, Cohort.Capacity);
    private readonly Matrix _dOutputSums = arena.Allocate(Queries, shape.Width);
    private readonly Matrix _dValues = arena.Allocate(shape.Width, shape.Loci);
    private readonly Matrix _signedDots = arena.Allocate(Queries, shape.Loci);
    private readonly Matrix _plainDots = arena.Allocate(Queries, shape.Loci);
    private readonly Matrix _dScores = arena.Allocate(Queries, shape.Loci);
    private readonly Matrix _dEmbedding = arena.Allocate(shape.Features, shape.Loci);
    private readonly Matrix _byLocus = arena.Allocate(shape.Loci, shape.Features); // scratch
    private readonly Matrix[] _byQuery = arena.Allocate(2, Queries, shape.Features); // scratch

    public static int Blocks(AttentionShape shape) => (shape.Loci + Block - 1) / Block;

    /// <returns>False where attention is too sharp for a table that all members share.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryForward(int block)
    {
        var ((first, count), n) = (Tabulate(block), cohort.Count);
        var signed = _signedByKey.ColumnRange(0, n);
        for (var i = 0; i < count; i++)
        {
            var (table, output) = (_table.ColumnRange(2 * i, 2), _outputs.Fold(i, shape.Width, Cohort.Capacity).ColumnRange(0, n));
            var (up, down) = (table.RowRange(0, shape.Loci), table.RowRange(shape.Loci, shape.Loci));
            if (!SignedAttention.TryWeigh(up, down, cohort.CallsByLocus, first + i, signed, output.RowRange(shape.Features, 1)))
            {
                return false;
            }

            Product.Store(weights.Embedding, signed, output.RowRange(0, shape.Features));
        }

        for (var row = 0; row < shape.Width; row++)
        {
            var outputs = _outputs.RowRange(0, count).ColumnRange(row * Cohort.Capacity, n);
            Transpose.Copy(outputs, cohort.OutputRow(row).ColumnRange(first, count));
        }

        return true;
    }

    /// <summary>Adds what the block's queries pass back. A leading d marks a gradient of the loss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(int block, FoldedGradient gradient)
    {
        var ((first, count), f) = (Tabulate(block), shape.Features);
        Transpose.Copy(_table.RowRange(0, shape.Loci), _up);
        Transpose.Copy(_table.RowRange(shape.Loci, shape.Loci), _down);
        _dEmbedding.Clear();
        _ones.Row(0).Fill(1);
        for (var query = 0; query < 2 * count; query++)
        {
            // Through the embedding as values.
            SumOverMembers(first + (query / 2), query);
            Elementwise.AddScaled(_dValues.RowRange(0, f), 1, _dEmbedding);

            // Through softmax: dScore = Σ weight · key · dOutput + Σ signed weight · dSum.
            Elementwise.ColumnDots(weights.Embedding, _dValues, 1, _signedDots.RowRange(query, 1));
            _dValues.Row(f).CopyTo(_dScores.Row(query));
        }

        var dScores = _dScores.RowRange(0, 2 * count);
        Product.Store(_dOutputSums.ColumnRange(0, f), weights.Embedding, _plainDots);
        SignedAttention.AddUnsigned(_up, _down, _signedDots, _plainDots, dScores);

        // Through the embedding as keys.
        Product.Add(_queries.ColumnRange(0, dScores.Rows), dScores, _dEmbedding);
        Transpose.Copy(_dEmbedding, _byLocus);
        Elementwise.AddScaled(_byLocus, 1, gradient.Embedding);
        QueriesBackward(first, dScores, gradient);
    }

    private static float CallOf(int query) => query % 2 == 0 ? 1 : -1;

    private (int First, int Count) Tabulate(int block)
    {
        var (first, count) = (block * Block, Math.Min(Block, shape.Loci - (block * Block)));
        for (var query = 0; query < 2 * count; query++)
        {
            for (var feature = 0; feature < shape.Features; feature++)
            {
                _tokens[feature, query] = CallOf(query) * weights.Embedding[feature, first + (query / 2)];
            }
        }

        _tokens.Row(shape.Features).Fill(1);
        Product.Store(weights.Scoring[0], _tokens, _queries);
        var (up, down) = (_table.RowRange(0, shape.Loci), _table.RowRange(shape.Loci, shape.Loci));
        Product.Store(weights.Embedding.T, _queries, up);
        down.Clear();
        Elementwise.AddScaled(up, -1, down);
        Softmax.Exponentiate(_table, _unused, SignedAttention.LowestScore);
        return (first, count);
    }

    /// <summary>Over those who have the query's call: the outputs' gradients, plainly and times each key's signed weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOverMembers(int locus, int query)
    {
        var (calls, dOutputs) = (cohort.Calls, cohort.GradientAt(locus));
        var (up, down, call, taken) = (_up.RowRange(query, 1), _down.RowRange(query, 1), CallOf(query), 0);

        // With no branch, since calls cannot be foreseen.
        Span<int> members = stackalloc int[Cohort.Capacity];
        for (var member = 0; member < calls.Rows; member++)
        {
            members[taken] = member;
            taken += cohort.CallsByLocus[locus, member] == call ? 1 : 0;
        }

        for (var i = 0; i < taken; i++)
        {
            dOutputs.Row(members[i]).CopyTo(_dOutputs.Row(i));
            SignedAttention.Weigh(up, down, calls.RowRange(members[i], 1), _signedByMember.RowRange(i, 1));
        }

        Product.Store(_dOutputs.RowRange(0, taken).T, _signedByMember.RowRange(0, taken), _dValues);
        Product.Store(_ones.ColumnRange(0, taken), _dOutputs.RowRange(0, taken), _dOutputSums.RowRange(query, 1));
    }

    /// <summary>Through the embedding as queries, and into M.</summary>
    private void QueriesBackward(int first, Matrix dScores, FoldedGradient gradient)
    {
        var q = dScores.Rows;
        var (dQueries, dTokens) = (_byQuery[0].RowRange(0, q), _byQuery[1].RowRange(0, q));
        var (byKey, byFeature) = (_table.RowRange(0, shape.Loci).ColumnRange(0, q), _queries.ColumnRange(0, q));
        Transpose.Copy(dScores, byKey);
        Product.Store(weights.Embedding, byKey, byFeature);
        Transpose.Copy(byFeature, dQueries);
        Product.Add(_tokens.ColumnRange(0, q), dQueries, gradient.Scoring[0]);
        Product.Store(dQueries, weights.Scoring[0].ColumnRange(0, shape.Features), dTokens);
        for (var query = 0; query < q; query++)
        {
            Elementwise.AddScaled(dTokens.RowRange(query, 1), CallOf(query), gradient.Embedding.RowRange(first + (query / 2), 1));
        }
    }
}
