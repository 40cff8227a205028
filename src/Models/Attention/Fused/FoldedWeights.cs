using GenoPheno.Numerics;

namespace GenoPheno.Models.Attention.Fused;

/// <summary>
/// The weights in a form that is exact but cheaper. With C₀ = I and Cₖ₊₁ = Cₖ Wvₖ, let Mₖ = Cₖ Wqₖ (Cₖ Wkₖ)ᵀ. Then
/// Uₖ₊₁ = softmax(Uₖ Mₖ Uₖᵀ) Uₖ from U₀ = Z, and the readout becomes readout Cᵀ: one projection a layer, not three.
/// Attention averages tokens, so the appended 1 stays 1. It adds the same to all of a query's scores, which softmax
/// ignores, so the last column of M is dropped. Below, T is tokens, w the width and f = w - 1.
/// </summary>
internal sealed class FoldedWeights
{
    private readonly AttentionShape _shape;
    private readonly WeightLayout _layout;
    private readonly Matrix[] _carried; // C, [w, w], one more than there are layers
    private readonly Matrix[] _carriedQuery; // C Wq
    private readonly Matrix[] _carriedKey; // C Wk
    private readonly Matrix[] _square; // scratch, [w, w]
    private readonly Matrix[] _byToken; // scratch, [T, w]
    private readonly Matrix _byFeature; // scratch, [w, T]

    public FoldedWeights(AttentionShape shape, WeightLayout layout, Arena arena)
    {
        (_shape, _layout) = (shape, layout);
        var (w, f) = (shape.Width, shape.Features);
        _carried = arena.Allocate(shape.Layers + 1, w, w);
        _carriedQuery = arena.Allocate(shape.Layers, w, w);
        _carriedKey = arena.Allocate(shape.Layers, w, w);
        _square = arena.Allocate(6, w, w);
        _byToken = arena.Allocate(2, shape.Tokens, w);
        _byFeature = arena.Allocate(w, shape.Tokens);
        Embedding = arena.Allocate(shape.EmbeddingSize, shape.Loci);
        Scoring = arena.Allocate(shape.Layers, f, w);
        Readout = arena.Allocate(w, shape.Tokens);
        for (var i = 0; i < w; i++)
        {
            _carried[0][i, i] = 1;
        }

        for (var locus = 0; locus < shape.Loci && layout.Embedding is null; locus++)
        {
            Embedding[locus, locus] = 1;
        }
    }

    /// <summary>[d, L]</summary>
    public Matrix Embedding { get; }

    /// <summary>Mᵀ of each layer, [f, w].</summary>
    public Matrix[] Scoring { get; }

    /// <summary>[w, T]</summary>
    public Matrix Readout { get; }

    public float Bias { get; private set; }

    public void Fold(float[] weights)
    {
        if (_layout.Embedding is { } embedding)
        {
            Transpose.Copy(Padded(embedding, weights, _byToken[0]), Embedding);
        }

        foreach (var (k, layer) in _layout.Layers.Index())
        {
            Product.Store(_carried[k], Padded(layer.Query, weights, _square[0]), _carriedQuery[k]);
            Product.Store(_carried[k], Padded(layer.Key, weights, _square[0]), _carriedKey[k]);
            Product.Store(_carried[k], Padded(layer.Value, weights, _square[0]), _carried[k + 1]);
            Transpose.Copy(_carriedQuery[k], _square[0]);
            Product.Store(_carriedKey[k].RowRange(0, _shape.Features), _square[0], Scoring[k]);
        }

        Transpose.Copy(Padded(_layout.Readout, weights, _byToken[0]), _byFeature);
        Product.Store(_carried[^1], _byFeature, Readout);
        Bias = weights[_layout.Bias.Offset];
    }

    /// <summary>The chain rule back through <see cref="Fold"/>, once a batch. A leading d marks a gradient.</summary>
    public void Unfold(float[] weights, FoldedGradient folded, float[] gradient)
    {
        var (dQuery, dKey, dCarried, dEarlier) = (_square[2], _square[3], _square[4], _square[5]);
        if (_layout.Embedding is { } embedding)
        {
            folded.Embedding.CopyTo(embedding.In(gradient));
        }

        gradient[_layout.Bias.Offset] = folded.Bias;
        Product.Store(folded.Readout.T, _carried[^1], _byToken[1]);
        _byToken[1].CopyTo(_layout.Readout.In(gradient));
        Product.Store(folded.Readout, Padded(_layout.Readout, weights, _byToken[0]), dCarried);

        for (var k = _shape.Layers - 1; k >= 0; k--)
        {
            dKey.Clear();
            dEarlier.Clear();
            Product.Store(folded.Scoring[k], _carriedKey[k].RowRange(0, _shape.Features), dQuery);
            Product.Store(folded.Scoring[k].T, _carriedQuery[k], dKey.RowRange(0, _shape.Features));
            var layer = _layout.Layers[k];
            foreach (
                var (slice, dProduct) in (ReadOnlySpan<(WeightSlice, Matrix)>)
                    [(layer.Query, dQuery), (layer.Key, dKey), (layer.Value, dCarried)]
            )
            {
                // For a product C W: dW = Cᵀ d(C W), and dC += d(C W) Wᵀ.
                Product.Store(_carried[k].T, dProduct, _square[0]);
                _square[0].CopyTo(slice.In(gradient));
                Transpose.Copy(Padded(slice, weights, _square[0]), _square[1]);
                Product.Add(dProduct, _square[1], dEarlier);
            }

            (dCarried, dEarlier) = (dEarlier, dCarried);
        }
    }

    private static Matrix Padded(WeightSlice slice, float[] weights, Matrix scratch)
    {
        var matrix = scratch.RowRange(0, slice.Shape[0]).ColumnRange(0, slice.Shape[1]);
        matrix.CopyFrom(slice.In(weights));
        return matrix;
    }
}
