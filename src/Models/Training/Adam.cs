using System.Numerics.Tensors;

namespace GenoPheno.Models.Training;

/// <summary>Adam (Kingma and Ba 2015), with PyTorch's defaults and order of operations. Weight decay is decoupled, as in AdamW.</summary>
internal static class Adam
{
    public const double Beta1 = 0.9;
    public const double Beta2 = 0.999;
    public const double Epsilon = 1e-8;

    /// <summary>The bias corrections of a step, which counts from 1.</summary>
    public static (double StepSize, double SecondMomentRoot) Corrections(long step, double learningRate) =>
        (learningRate / (1 - Math.Pow(Beta1, step)), Math.Sqrt(1 - Math.Pow(Beta2, step)));

    /// <summary>Updates the state's arrays in place, and uses up <paramref name="gradient"/> as scratch space.</summary>
    public static OptimizerState Step(OptimizerState state, float[] gradient, double learningRate, double weightDecay)
    {
        var (stepSize, root) = Corrections(state.Steps + 1, learningRate);
        var (weights, first, second, _) = state;
        TensorPrimitives.Multiply(first, (float)Beta1, first);
        TensorPrimitives.MultiplyAdd(gradient, (float)(1 - Beta1), first, first);
        TensorPrimitives.Multiply(gradient, gradient, gradient);
        TensorPrimitives.Multiply(second, (float)Beta2, second);
        TensorPrimitives.MultiplyAdd(gradient, (float)(1 - Beta2), second, second);

        var change = gradient;
        TensorPrimitives.Sqrt<float>(second, change);
        TensorPrimitives.Divide(change, (float)root, change);
        TensorPrimitives.Add(change, (float)Epsilon, change);
        TensorPrimitives.Divide(first, change, change);
        TensorPrimitives.Multiply(weights, (float)(1 - (learningRate * weightDecay)), weights);
        TensorPrimitives.MultiplyAdd(change, (float)-stepSize, weights, weights);
        return state with { Steps = state.Steps + 1 };
    }
}
