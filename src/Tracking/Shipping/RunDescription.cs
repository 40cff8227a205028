using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tracking.Mlflow;

namespace GenoPheno.Tracking.Shipping;

/// <summary>What an MLflow run should hold, going by the workspace.</summary>
/// <param name="Identity">The tag that it is found by.</param>
/// <param name="Status">In MLflow's words.</param>
internal sealed record RunDescription(Pair Identity, string Name, string Status, long StartTime, long? EndTime, IReadOnlyList<Pair> Tags)
{
    public const string Running = "RUNNING";
    public const string Scheduled = "SCHEDULED";
    public const string Finished = "FINISHED";
    public const string Failed = "FAILED";
    public const string Killed = "KILLED";

    public static Pair ParentIdentity { get; } = new("genopheno.role", "sweep");

    public IReadOnlyList<Pair> Parameters { get; init; } = [];

    public Dataset? Dataset { get; init; }

    /// <summary>By their names among the artifacts.</summary>
    public IReadOnlyList<(string Name, string Path)> Files { get; init; } = [];

    /// <summary>The metrics by epoch, read only if they are wanted.</summary>
    public Func<List<Metric>> Metrics { get; init; } = () => [];

    /// <summary>Metrics with no history in the workspace. They get their next step whenever they change.</summary>
    public IReadOnlyList<(string Key, double Value)> Gauges { get; init; } = [];

    /// <summary>The log of an experiment that is still writing it.</summary>
    public string? GrowingLog { get; init; }

    /// <summary>Its MLflow model, which is made only if it is wanted.</summary>
    public (string Name, Func<Dictionary<string, byte[]>?> Files)? Model { get; init; }

    /// <summary>The lengths of its metrics and log, once it is closed. This machine may have seen only part of them at first.</summary>
    public (long? Metrics, long? System, long? Log) Extent { get; init; }

    public bool IsClosed => Status is not (Running or Scheduled);

    /// <summary>Its creator, its source and the user's tags. A plan from before they were recorded gets the best that is known.</summary>
    public static IEnumerable<Pair> TagsOf(SweepPlan plan, SweepFolder folder) =>
        Present(
                ("mlflow.user", plan.Labels?.User ?? Environment.UserName),
                ("mlflow.source.name", plan.Labels?.Source ?? Path.GetFileName(folder.Yaml)),
                ("mlflow.source.type", "LOCAL"),
                ("mlflow.source.git.commit", plan.Labels?.Commit)
            )
            .Concat(plan.Labels?.Tags.Select(tag => new Pair(tag.Key, tag.Value)) ?? []);

    /// <summary>Null for a run that is not one of ours.</summary>
    public static string? IdentityOf(Wire.Run run) =>
        run.Data?.Tags?.Find(tag => tag.Key == ExperimentRun.IdentityTag || tag.Key == ParentIdentity.Key)?.Value;

    public static IEnumerable<Pair> Present(params (string Key, string? Value)[] tags) =>
        tags.Where(tag => tag.Value is not null).Select(tag => new Pair(tag.Key, tag.Value!));

    // MLflow decodes a name twice, and refuses some characters. The product's own figures always pass.
    public static bool IsPlainlyNamed(string path) =>
        Path.GetFileName(path) is [not '.', ..] name && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-' or '.');

    public static List<(string, string)> Existing(Volume volume, string root, string[] paths) =>
        [.. paths.Where(volume.Has).Select(path => (Path.GetRelativePath(root, path).Replace('\\', '/'), path))];

    /// <summary>Changes whenever something other than the metrics by epoch has to be sent.</summary>
    public string Fingerprint() =>
        new ContentHash()
            .Add(Name, Status, $"{Extent}")
            .Add(Tags.Select(tag => $"{tag}"))
            .Add(Gauges.Select(gauge => $"{gauge}"))
            .Add(Files.Select(file => Identity == ParentIdentity ? HashOf(file.Path) : file.Name))
            .ToString();

    public static string HashOf(string path) => new ContentHash().Add(Volume.Unmarked.Read(path) ?? []).ToString();
}
