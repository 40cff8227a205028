using System.Runtime.InteropServices;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models.Storage;

namespace GenoPheno.Models.Training;

/// <summary>How far into an epoch training has come. With the seed and the epoch, this is the whole state of the shuffle.</summary>
public sealed record EpochPosition(int Batches = 0, double SquaredError = 0, double Seconds = 0);

/// <summary>Everything needed to go on exactly where training stopped, on any engine or device.</summary>
/// <param name="BestEpoch">0 until an epoch has ended.</param>
public sealed record Checkpoint(
    OptimizerState Optimizer,
    EpochPosition Position,
    IReadOnlyList<EpochMetrics> History,
    int BestEpoch,
    float[] BestWeights
)
{
    private const int Format = 1;

    public static Checkpoint Start(OptimizerState optimizer) => new(optimizer, new EpochPosition(), [], 0, optimizer.Weights);

    /// <exception cref="InvalidDataException">The file is truncated or damaged.</exception>
    public static Checkpoint Read(byte[] bytes)
    {
        var file = Safetensors.Read(bytes);
        if (
            !file.Metadata.TryGetValue("progress", out var json)
            || file.Metadata.GetValueOrDefault("checksum") != Checksum(json, file.Tensors)
        )
        {
            throw new InvalidDataException("its checksum does not match");
        }

        var progress = StoredJson.FromLine<Progress>(json);
        return progress.Format > Format
            ? throw new NotSupportedException(
                $"The checkpoint has format {progress.Format}, from a newer version. Upgrade to go on with it."
            )
            : new Checkpoint(
                new OptimizerState(file["weights"], file["adam.first_moment"], file["adam.second_moment"], progress.Steps),
                progress.Position,
                progress.History,
                progress.BestEpoch,
                file["best_weights"]
            );
    }

    public void Write(Stream stream)
    {
        static NamedTensor Flat(string name, float[] values) => new(name, [values.Length], values);
        NamedTensor[] tensors =
        [
            Flat("weights", Optimizer.Weights),
            Flat("adam.first_moment", Optimizer.FirstMoment),
            Flat("adam.second_moment", Optimizer.SecondMoment),
            Flat("best_weights", BestWeights),
        ];
        var json = StoredJson.ToLine(new Progress(Format, Optimizer.Steps, Position, BestEpoch, History));
        new Safetensors(tensors, new Dictionary<string, string> { ["progress"] = json, ["checksum"] = Checksum(json, tensors) }).Write(
            stream
        );
    }

    private static string Checksum(string json, IEnumerable<NamedTensor> tensors) =>
        tensors
            .Aggregate(new ContentHash().Add(json), (hash, tensor) =>
                hash.Add(tensor.Name).Add(MemoryMarshal.AsBytes(tensor.Values.AsSpan()))
            )
            .ToString();

    private sealed record Progress(int Format, long Steps, EpochPosition Position, int BestEpoch, IReadOnlyList<EpochMetrics> History);
}
