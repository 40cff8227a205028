using GenoPheno.Models.Training;

namespace GenoPheno.Models.Attention;

/// <summary>Holds an attention model's weights and optimiser on some device, and does its arithmetic.</summary>
public interface IAttentionEngine : IPredictor
{
    void Load(OptimizerState state);

    OptimizerState Save();

    /// <summary>Takes an epoch's samples in training order, so that a step needs nothing more from the host.</summary>
    void Stage(Samples samples);

    /// <summary>One Adam step on the mean squared error of some staged samples.</summary>
    void Train(int start, int count, double learningRate, double weightDecay = 0);

    /// <summary>The gradient that <see cref="Train"/> would follow, in the order of <see cref="WeightLayout"/>.</summary>
    float[] Gradient(int start, int count);

    /// <summary>The summed squared error of the steps since the last call.</summary>
    double TakeSquaredError();
}
