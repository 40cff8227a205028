using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using GenoPheno.Genetics;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Attention.Fused;

/// <summary>
/// One thread's forward and backward pass for one individual at a time, so that its activations stay in cache.
/// Tokens are stored feature-major and scores as [key, query], a tile of queries at a time, so vectors run along the
/// queries and softmax needs no horizontal sums. T is tokens, w the width, f = w - 1 and n the queries in a tile.
/// </summary>
internal sealed class SamplePass
{
    private const int Tile = 64;

    /// <summary>Beyond this, attention is computed again in the backward pass rather than kept.</summary>
    private const long KeptAttentionBytes = 16 << 20;

    private readonly AttentionShape _shape;
    private readonly FoldedWeights _weights;
    private readonly bool _keepsAttention;
    private readonly Matrix _genotype; // [1, L]
    private readonly Matrix[] _tokens; // U before each layer and after the last, [w, T]
    private readonly Matrix[] _queries; // (U M)ᵀ, [f, T]
    private readonly Matrix[] _inverseSums; // [1, T]
    private readonly Matrix[][] _attention; // by layer and tile, not yet divided by the sums, [T, n]
    private readonly Matrix _tokenShares; // of the prediction, [1, T]
    private readonly Matrix _dOutput; // [f, T]
    private readonly Matrix _dInput; // [T, f]
    private readonly NarrowSums _dKeys; // [T, f]
    private readonly Matrix _dAverage; // [w, n]
    private readonly Matrix _dQueries; // [f, n]
    private readonly Matrix _byQuery; // scratch, [n, f]

    public SamplePass(AttentionShape shape, FoldedWeights weights, Arena arena, bool? keepAttention = null)
    {
        (_shape, _weights) = (shape, weights);
        var (t, w, f) = (shape.Tokens, shape.Width, shape.Features);
        _keepsAttention = keepAttention ?? (long)shape.Layers * t * t * sizeof(float) <= KeptAttentionBytes;
        _genotype = arena.Allocate(1, shape.Loci);
        _tokens = arena.Allocate(shape.Layers + 1, w, t);
        _queries = arena.Allocate(shape.Layers, f, t);
        _inverseSums = arena.Allocate(shape.Layers, 1, t);
        _tokenShares = arena.Allocate(1, t);
        _dOutput = arena.Allocate(f, t);
        _dInput = arena.Allocate(t, f);
        _dKeys = new NarrowSums(t, f, Tile, arena);
        _dAverage = arena.Allocate(w, Tile);
        _dQueries = arena.Allocate(f, Tile);
        _byQuery = arena.Allocate(Tile, f);

        var reused = _keepsAttention ? default : arena.Allocate(t, Tile);
        var tileSizes = Enumerable.Range(0, t).Chunk(Tile).Select(tile => tile.Length).ToArray();
        _attention =
        [
            .. _queries.Select(_ => tileSizes.Select(n => _keepsAttention ? arena.Allocate(t, n) : reused.ColumnRange(0, n)).ToArray()),
        ];
        Array.ForEach(_tokens, tokens => tokens.Row(f).Fill(1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Forward(IGenotypes genotypes, int individual, int environment)
    {
        genotypes.Read(individual, _genotype.Row(0));
        Embed(environment);
        return ForwardFrom(layer: 0);
    }

    /// <summary>Goes on from a member's <see cref="Cohort.OutputOf"/>.</summary>
    public float ForwardAfterFirstLayer(Matrix output)
    {
        output.Row(_shape.Features).CopyTo(_inverseSums[0].Row(0));
        Elementwise.ScaleColumns(output.RowRange(0, _shape.Features), _inverseSums[0], _tokens[1]);
        return ForwardFrom(layer: 1);
    }

    /// <summary>Adds the gradient of the last <see cref="Forward"/>. A leading d marks a gradient of the loss.</summary>
    public void Backward(float dPrediction, FoldedGradient gradient)
    {
        BackwardThroughLaterLayers(dPrediction, gradient);
        AttendBackward(0, gradient.Scoring[0]);
        Elementwise.AddScaledRows(_dInput, _genotype.Row(0), gradient.Embedding);
    }

    /// <summary>Leaves the first layer to a <see cref="LocusPass"/>, in a member's <see cref="Cohort.GradientOf"/>.</summary>
    public void BackwardToFirstLayer(float dPrediction, FoldedGradient gradient, Matrix dOutput)
    {
        BackwardThroughLaterLayers(dPrediction, gradient);
        for (var first = 0; first < _shape.Tokens; first += Tile)
        {
            var n = Math.Min(Tile, _shape.Tokens - first);
            Transpose.Copy(Undivide(layer: 0, first, n), dOutput.RowRange(first, n));
        }
    }

    /// <summary>Adds a layer's attention in the last <see cref="Forward"/> to <paramref name="sums"/>, [key, query].</summary>
    public void AddAttention(int layer, Span<float> sums)
    {
        for (var tile = 0; tile < _attention[layer].Length; tile++)
        {
            var attention = _keepsAttention ? _attention[layer][tile] : Weigh(layer, tile);
            for (var key = 0; key < attention.Rows; key++)
            {
                var sum = sums.Slice((key * attention.Rows) + (tile * Tile), attention.Columns);
                TensorPrimitives.MultiplyAdd(attention.Row(key), _inverseSums[layer].Row(0).Slice(tile * Tile, sum.Length), sum, sum);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float ForwardFrom(int layer)
    {
        for (; layer < _shape.Layers; layer++)
        {
            Attend(layer);
        }

        Elementwise.ColumnDots(_tokens[^1], _weights.Readout, 1, _tokenShares);
        double prediction = _weights.Bias;
        foreach (var share in _tokenShares.Row(0))
        {
            prediction += share;
        }

        return (float)prediction;
    }

    /// <summary>Through the readout and every layer but the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackwardThroughLaterLayers(float dPrediction, FoldedGradient gradient)
    {
        gradient.Bias += dPrediction;
        Elementwise.AddScaled(_tokens[^1], dPrediction, gradient.Readout);
        _dOutput.Clear();
        Elementwise.AddScaled(_weights.Readout.RowRange(0, _shape.Features), dPrediction, _dOutput);
        for (var layer = _shape.Layers - 1; layer > 0; layer--)
        {
            AttendBackward(layer, gradient.Scoring[layer]);
            Transpose.Copy(_dInput, _dOutput);
        }
    }

    private void Embed(int environment)
    {
        var tokens = _tokens[0];
        Elementwise.ScaleColumns(_weights.Embedding, _genotype, tokens);
        for (var feature = 0; feature < _shape.Features && _shape.Token != EnvironmentToken.None; feature++)
        {
            tokens[feature, _shape.Loci] = feature == _shape.FirstEnvironmentFeature + environment ? 1 : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Attend(int layer)
    {
        var keys = _tokens[layer].RowRange(0, _shape.Features);
        var output = _tokens[layer + 1].RowRange(0, _shape.Features);
        Product.Store(_weights.Scoring[layer], _tokens[layer], _queries[layer]);
        for (var tile = 0; tile < _attention[layer].Length; tile++)
        {
            var attention = Weigh(layer, tile);
            Product.Store(keys, attention, output.ColumnRange(tile * Tile, attention.Columns));
        }

        Elementwise.ScaleColumns(output, _inverseSums[layer], output);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix Weigh(int layer, int tile)
    {
        var attention = _attention[layer][tile];
        var (first, n) = (tile * Tile, attention.Columns);
        Product.Store(_tokens[layer].RowRange(0, _shape.Features).T, _queries[layer].ColumnRange(first, n), attention);
        Softmax.Exponentiate(attention, _inverseSums[layer].ColumnRange(first, n));
        return attention;
    }

    /// <summary>Back through the division by softmax's sums, whose own gradient is the last row. [w, n]</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix Undivide(int layer, int first, int n)
    {
        var (dAverage, f) = (_dAverage.ColumnRange(0, n), _shape.Features);
        Elementwise.ScaleColumns(_dOutput.ColumnRange(first, n), _inverseSums[layer].ColumnRange(first, n), dAverage);
        Elementwise.ColumnDots(dAverage.RowRange(0, f), _tokens[layer + 1].ColumnRange(first, n), -1, dAverage.RowRange(f, 1));
        return dAverage;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AttendBackward(int layer, Matrix dScoring)
    {
        var (f, tokens) = (_shape.Features, _tokens[layer]);
        _dInput.Clear();
        for (var tile = 0; tile < _attention[layer].Length; tile++)
        {
            var attention = _keepsAttention ? _attention[layer][tile] : Weigh(layer, tile);
            var (first, n) = (tile * Tile, attention.Columns);
            var (dAverage, dQueries, byQuery) = (Undivide(layer, first, n), _dQueries.ColumnRange(0, n), _byQuery.RowRange(0, n));

            // Through the tokens as values.
            _dKeys.Add(attention, dAverage.RowRange(0, f));

            // Through softmax: dScore = attention · (key - output) · dOutput. The keys' row of ones subtracts the second term.
            var dScores = attention;
            Product.Scale(tokens.T, dAverage, dScores);

            // Through the tokens as keys.
            _dKeys.Add(dScores, _queries[layer].ColumnRange(first, n));

            // Through the tokens as queries, and into M.
            Product.Store(tokens.RowRange(0, f), dScores, dQueries);
            Product.Add(dQueries.T, _weights.Scoring[layer].ColumnRange(0, f), _dInput.RowRange(first, n));
            Transpose.Copy(dQueries, byQuery);
            Product.Add(tokens.ColumnRange(first, n), byQuery, dScoring);
        }

        _dKeys.MoveTo(_dInput);
    }
}
