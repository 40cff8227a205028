using System.Numerics.Tensors;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Mlp;

/// <summary>Both passes of <see cref="TorchMlp"/> by hand, on the CPU, for up to <see cref="MostRows"/> samples.</summary>
internal sealed class MlpPass : IDisposable
{
    public const int MostRows = 128;

    private readonly Arena _arena = new();
    private readonly Stage[] _stages;
    private readonly float[] _scratch;

    public MlpPass(MlpShape shape)
    {
        _stages = [.. shape.Layers().Select(layer => new Stage(layer, _arena))];
        _scratch = new float[shape.Width];
    }

    public int Threads { get; set; } = 1;

    /// <summary>[samples, L], for the caller to fill.</summary>
    public Matrix Genotypes => _stages[0].Input;

    /// <summary>[samples, width]: the first layer's output, before its activation.</summary>
    public Matrix FirstSums => _stages[0].Sums;

    /// <summary>[samples, 1]</summary>
    public Matrix Predictions => _stages[^1].Sums;

    public void Load(float[] weights)
    {
        foreach (var stage in _stages)
        {
            stage.Weights.CopyFrom(weights.AsSpan(stage.Layer.Matrix));
            weights.AsSpan(stage.Layer.Biases).CopyTo(stage.Biases);
        }
    }

    /// <param name="firstLayer">1 starts from <see cref="FirstSums"/>.</param>
    public void Forward(int rows, int firstLayer = 0)
    {
        for (var index = firstLayer; index < _stages.Length; index++)
        {
            var stage = _stages[index];
            for (var row = 0; row < rows; row++)
            {
                stage.Biases.CopyTo(stage.Sums.Row(row));
                if (index > 0)
                {
                    // silu(z) = z σ(z)
                    var before = _stages[index - 1];
                    TensorPrimitives.Sigmoid(before.Sums.Row(row), before.Gates.Row(row));
                    TensorPrimitives.Multiply(before.Sums.Row(row), before.Gates.Row(row), stage.Input.Row(row));
                }
            }

            TiledProduct.Add(stage.Input.RowRange(0, rows), stage.Weights, stage.Sums.RowRange(0, rows), Threads);
        }
    }

    /// <summary>
    /// Adds to the gradient, once the caller has replaced <see cref="Predictions"/> by the loss's derivatives. Each layer's sums are
    /// replaced likewise.
    /// </summary>
    public void Backward(int rows, float[] gradient)
    {
        for (var index = _stages.Length - 1; index >= 0; index--)
        {
            var stage = _stages[index];
            var slopes = stage.Sums.RowRange(0, rows);
            TiledProduct.Store(stage.Input.RowRange(0, rows).T, slopes, stage.Gradient, Threads);
            for (var input = 0; input < stage.Layer.Inputs; input++)
            {
                var total = gradient.AsSpan(stage.Layer.Start + (input * stage.Layer.Outputs), stage.Layer.Outputs);
                TensorPrimitives.Add(total, stage.Gradient.Row(input), total);
            }

            var biases = gradient.AsSpan(stage.Layer.Biases);
            for (var row = 0; row < rows; row++)
            {
                TensorPrimitives.Add(biases, slopes.Row(row), biases);
            }

            if (index > 0)
            {
                PassBack(stage, _stages[index - 1], rows);
            }
        }
    }

    public void Dispose() => _arena.Dispose();

    private void PassBack(Stage stage, Stage before, int rows)
    {
        Transpose.Copy(stage.Weights, stage.Transposed);
        TiledProduct.Store(stage.Sums.RowRange(0, rows), stage.Transposed, before.Sums.RowRange(0, rows), Threads);
        for (var row = 0; row < rows; row++)
        {
            // silu′(z) = σ(z) + silu(z) (1 - σ(z))
            TensorPrimitives.Subtract(1f, before.Gates.Row(row), _scratch);
            TensorPrimitives.MultiplyAdd(stage.Input.Row(row), _scratch, before.Gates.Row(row), _scratch);
            TensorPrimitives.Multiply(before.Sums.Row(row), _scratch, before.Sums.Row(row));
        }
    }

    private sealed class Stage(DenseLayer layer, Arena arena)
    {
        public DenseLayer Layer => layer;

        public Matrix Weights { get; } = arena.Allocate(layer.Inputs, layer.Outputs);

        public float[] Biases { get; } = new float[layer.Outputs];

        public Matrix Gradient { get; } = arena.Allocate(layer.Inputs, layer.Outputs);

        /// <summary>Nothing is passed back through the first layer.</summary>
        public Matrix Transposed { get; } = arena.Allocate(layer.Start == 0 ? 0 : layer.Outputs, layer.Inputs);

        public Matrix Input { get; } = arena.Allocate(MostRows, layer.Inputs);

        public Matrix Sums { get; } = arena.Allocate(MostRows, layer.Outputs);

        /// <summary>The sigmoids of the sums.</summary>
        public Matrix Gates { get; } = arena.Allocate(MostRows, layer.Outputs);
    }
}
