using System.Text.Json;
using System.Text.Json.Serialization;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Tracking.Mlflow;

/// <summary>A parameter or a tag. The value must travel as a string: MLflow stores a number as "", and answers 200.</summary>
internal sealed record Pair(string Key, string Value);

/// <summary>Sent again with the same timestamp, a point is stored once, unless it is NaN.</summary>
internal sealed record Metric(string Key, double Value, long Timestamp, long Step);

internal sealed record Dataset(string Name, string Digest, string SourceType, string Source, string Profile);

internal sealed record RunInfo(string RunId, string ArtifactUri, string? LifecycleStage);

/// <summary>The replies that are read. MLflow leaves empty lists out.</summary>
internal static class Wire
{
    public static JsonSerializerOptions Reading { get; } =
        new(StoredJson.OneLine) { NumberHandling = JsonNumberHandling.AllowReadingFromString };

    public sealed record Error(string? ErrorCode, string? Message);

    public sealed record Experiment(string ExperimentId, string? LifecycleStage);

    public sealed record ExperimentReply(Experiment Experiment);

    public sealed record Run(RunInfo Info, RunData? Data, RunOutputs? Outputs);

    public sealed record RunData(List<Tag>? Tags);

    public sealed record Tag(string Key, string? Value);

    public sealed record RunOutputs(List<Empty>? ModelOutputs);

    public sealed record ModelInfo(string ModelId, string ArtifactUri, string? Status);

    public sealed record Model(ModelInfo Info);

    public sealed record ModelReply(Model Model);

    public sealed record ModelsReply(List<Model>? Models);

    public sealed record RunReply(Run Run);

    public sealed record SearchReply(List<Run>? Runs, string? NextPageToken);

    public sealed record HistoryPoint(long Step);

    public sealed record HistoryReply(List<HistoryPoint>? Metrics, string? NextPageToken);

    public sealed record Empty;
}
