using GenoPheno.Models.Export;

namespace GenoPheno.Models.Attention;

/// <summary>The attention model in ONNX. L is the loci, T the tokens and w their width.</summary>
internal static class AttentionExport
{
    public static List<string> Express(AttentionModel model, OnnxGraph graph, string genotypes)
    {
        var (shape, layout) = (model.Shape, new WeightLayout(model.Shape));
        var weights = layout
            .All.Where(slice => slice != layout.Embedding)
            .ToDictionary(slice => slice, slice => graph.Constant(slice.In(model.Weights), slice.Shape));
        var embedding = graph.Constant(PaddedEmbedding(model, layout), shape.Tokens, shape.Width);
        var padded = graph.Apply("Pad", genotypes, graph.Integers(0, 0, 0, shape.Tokens - shape.Loci)); // [N, T]

        string Predict(string genotype, int environment)
        {
            var z = graph.Apply("Mul", graph.Apply("Unsqueeze", genotype, graph.Integers(1)), embedding); // [T, w]
            z = graph.Apply("Add", z, graph.Constant(FixedFeatures(shape, environment), shape.Tokens, shape.Width));
            foreach (var layer in layout.Layers)
            {
                string Project(WeightSlice role) => graph.Apply("MatMul", z, weights[role]);
                var scores = graph.Apply("MatMul", Project(layer.Query), graph.Apply("Transpose", Project(layer.Key))); // [T, T]
                z = graph.Apply("MatMul", graph.Apply("Softmax", scores), Project(layer.Value));
            }

            return graph.Sum(graph.Apply("Mul", z, weights[layout.Readout]));
        }

        return
        [
            .. Enumerable
                .Range(0, shape.Environments)
                .Select(environment =>
                    graph.Apply("Add", graph.ForEachRow(padded, row => Predict(row, environment)), weights[layout.Bias])
                ),
        ];
    }

    /// <returns>[T, w]</returns>
    private static float[] PaddedEmbedding(AttentionModel model, WeightLayout layout)
    {
        var (shape, padded) = (model.Shape, new float[model.Shape.Tokens * model.Shape.Width]);
        for (var locus = 0; locus < shape.Loci; locus++)
        {
            if (layout.Embedding is { } learned)
            {
                learned
                    .In(model.Weights)
                    .Slice(locus * shape.EmbeddingSize, shape.EmbeddingSize)
                    .CopyTo(padded.AsSpan(locus * shape.Width));
            }
            else
            {
                padded[(locus * shape.Width) + locus] = 1;
            }
        }

        return padded;
    }

    /// <summary>The 1 that ends every token, and the environment's token.</summary>
    /// <returns>[T, w]</returns>
    private static float[] FixedFeatures(AttentionShape shape, int environment)
    {
        float[] features = [.. Enumerable.Range(1, shape.Tokens * shape.Width).Select(place => place % shape.Width == 0 ? 1 : 0)];
        if (shape.Token != EnvironmentToken.None)
        {
            features[(shape.Loci * shape.Width) + shape.FirstEnvironmentFeature + environment] = 1;
        }

        return features;
    }
}
