namespace GenoPheno.Models.Training;

/// <summary>Holds a model's weights and its optimiser on some device, and does the arithmetic for the <see cref="Trainer"/>.</summary>
internal interface ITrainingEngine : IPredictor
{
    /// <summary>May be called before any step.</summary>
    void UseThreads(int threads);

    void Load(OptimizerState state);

    OptimizerState Save();

    /// <summary>Takes an epoch's samples in training order.</summary>
    void Stage(Samples samples);

    /// <summary>One step on the mean squared error of some staged samples.</summary>
    void Train(int start, int count, double learningRate, double weightDecay);

    /// <summary>The summed squared error of the steps since the last call.</summary>
    double TakeSquaredError();
}
