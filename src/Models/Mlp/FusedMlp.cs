using GenoPheno.Genetics;
using GenoPheno.Models.Training;

namespace GenoPheno.Models.Mlp;

/// <summary>Trains and predicts on a CPU without libtorch, the same to the bit with any number of threads.</summary>
internal sealed class FusedMlp(MlpShape shape, IGenotypes centred) : ITrainingEngine
{
    private readonly MlpPass _pass = new(shape);
    private readonly float[] _gradient = new float[shape.WeightCount];
    private OptimizerState _state = OptimizerState.Of([]);
    private Samples _staged = Samples.Of([]);
    private double _squaredError;

    public void UseThreads(int threads) => _pass.Threads = threads;

    public void Load(OptimizerState state)
    {
        _state = state.Copy();
        _pass.Load(_state.Weights);
    }

    public OptimizerState Save() => _state.Copy();

    public void Stage(Samples samples) => _staged = samples;

    public void Train(int start, int count, double learningRate, double weightDecay)
    {
        Array.Clear(_gradient);
        for (var first = start; first < start + count; first += MlpPass.MostRows)
        {
            var rows = Forward(_staged.Individuals.AsSpan(first..(start + count)));
            for (var row = 0; row < rows; row++)
            {
                var error = _pass.Predictions[row, 0] - _staged.Targets[first + row];
                _squaredError += error * error;
                _pass.Predictions[row, 0] = 2 * error / count;
            }

            _pass.Backward(rows, _gradient);
        }

        _state = Adam.Step(_state, _gradient, learningRate, weightDecay);
        _pass.Load(_state.Weights);
    }

    public double TakeSquaredError() => Interlocked.Exchange(ref _squaredError, 0);

    public float[] Predict(Samples samples)
    {
        var predictions = new float[samples.Count];
        for (var first = 0; first < samples.Count; first += MlpPass.MostRows)
        {
            _pass.Predictions.RowRange(0, Forward(samples.Individuals.AsSpan(first))).CopyTo(predictions.AsSpan(first));
        }

        return predictions;
    }

    public void Dispose() => _pass.Dispose();

    /// <returns>How many of the individuals it took.</returns>
    private int Forward(ReadOnlySpan<int> individuals)
    {
        var rows = Math.Min(individuals.Length, MlpPass.MostRows);
        for (var row = 0; row < rows; row++)
        {
            centred.Read(individuals[row], _pass.Genotypes.Row(row));
        }

        _pass.Forward(rows);
        return rows;
    }
}
