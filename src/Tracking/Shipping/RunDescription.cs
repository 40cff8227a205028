using GenoPheno.Genetics.Storage;
using GenoPheno.Models.Own;
using GenoPheno.Sweeps;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Parameters;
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

    /// <summary>The lengths of its metrics and log, once it is closed. This machine may have seen only part of them at first.</summary>
    public (long? Metrics, long? Log) Extent { get; init; }

    public bool IsClosed => Status is not (Running or Scheduled);

    public static RunDescription OfSweep(SweepFolder folder, int experiments, string status, long now)
    {
        var figures = folder.Volume.Has(folder.Figures)
            ? Directory.GetFiles(folder.Figures).Where(IsPlainlyNamed).Order(StringComparer.Ordinal).ToArray()
            : [];
        string[] files = status == Running ? [folder.Yaml] : [folder.Yaml, folder.Results, folder.Report, folder.KeptLoci, .. figures];
        Pair[] tags = [new("genopheno.experiments", $"{experiments}"), new("genopheno.version", Product.Version)];
        return new RunDescription(ParentIdentity, folder.Name, status, now, status == Running ? null : now, tags)
        {
            Files = Existing(folder.Volume, folder.Root, files),
        };
    }

    /// <returns>Null for an experiment that has not started and is still meant to.</returns>
    public static RunDescription? OfExperiment(
        ExperimentView experiment,
        string name,
        string sweep,
        bool sweepIsRunning,
        string parentRunId,
        long now
    )
    {
        var (config, folder, record) = (experiment.Config, experiment.Folder, experiment.Record);
        var status = experiment.Status switch
        {
            ExperimentStatus.Finished => Finished,
            ExperimentStatus.Failed => Failed,
            ExperimentStatus.Running => Running,
            ExperimentStatus.Queued when record is null => null,
            ExperimentStatus.Queued when sweepIsRunning => Scheduled,
            _ => Killed,
        };
        if (status is null)
        {
            return null;
        }

        (string Key, string? Value)[] tags =
        [
            ("mlflow.parentRunId", parentRunId),
            ("genopheno.status", experiment.Status.Word()),
            ("genopheno.silo", record?.Silo),
            ("genopheno.device", record?.Device),
            ("genopheno.engine", config.Definition.EngineName ?? record?.Engine),
            ("genopheno.attempt", $"{record?.Attempt ?? 0}"),
            ("genopheno.version", experiment.Result?.Version ?? Product.Version),
            ("genopheno.reused", status == Finished && record?.Sweep != sweep ? "true" : null),
            ("genopheno.error", experiment.Error ?? (record?.Attempt > 1 ? "" : null)),
        ];
        var isClosed = status is not (Running or Scheduled);
        var (started, ended) = (record?.Started?.ToUnixTimeMilliseconds() ?? now, record?.Ended?.ToUnixTimeMilliseconds() ?? now);
        return new RunDescription(
            new Pair("genopheno.experiment", config.Id),
            name,
            status,
            started,
            isClosed ? ended : null,
            [.. tags.Where(tag => tag.Value is not null).Select(tag => new Pair(tag.Key, tag.Value!))]
        )
        {
            Parameters = [.. config.Parameters.Select(parameter => new Pair(parameter.Key, parameter.Value.Text))],
            Dataset = DatasetOf(experiment),
            Files = isClosed
                ? Existing(
                    folder.Volume,
                    folder.Root,
                    [
                        folder.Config,
                        folder.Log,
                        folder.Model,
                        folder.Predictions,
                        folder.Result,
                        .. Analysis.All.Select(analysis => analysis.CsvIn(folder)),
                        .. config.Program is null ? [] : FilesOfProgram(folder),
                    ]
                )
                : [],
            Extent = isClosed ? (folder.Volume.Length(folder.Metrics), folder.Volume.Length(folder.Log)) : default,
            Metrics = () => MetricsOf(experiment),
        };
    }

    /// <summary>Changes whenever something other than the metrics has to be sent.</summary>
    public string Fingerprint() =>
        new ContentHash()
            .Add(Name, Status, $"{Extent}")
            .Add(Tags.Select(tag => $"{tag}"))
            .Add(
                Files.Select(file =>
                    Identity == ParentIdentity ? new ContentHash().Add(Volume.Unmarked.Read(file.Path) ?? []).ToString() : file.Name
                )
            )
            .ToString();

    // MLflow decodes a name twice, and refuses some characters. The product's own figures always pass.
    private static bool IsPlainlyNamed(string path) =>
        Path.GetFileName(path) is [not '.', ..] name && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-' or '.');

    private static IEnumerable<string> FilesOfProgram(ExperimentFolder folder)
    {
        const int MostFiles = 200;
        IEnumerable<string> Under(string path) =>
            new DirectoryInfo(path)
                .GetFileSystemInfos()
                .Where(entry => entry.LinkTarget is null && IsPlainlyNamed(entry.Name))
                .SelectMany(entry => entry is DirectoryInfo ? Under(entry.FullName) : [entry.FullName])
                .Order(StringComparer.Ordinal);
        string[] folders = [OwnModel.CodeFolder, OwnModel.ModelFolder];
        return folders.Select(name => Path.Combine(folder.Root, name)).Where(folder.Volume.Has).SelectMany(path => Under(path).Take(MostFiles));
    }

    private static List<(string, string)> Existing(Volume volume, string root, string[] paths) =>
        [.. paths.Where(volume.Has).Select(path => (Path.GetRelativePath(root, path).Replace('\\', '/'), path))];

    private static Dataset DatasetOf(ExperimentView experiment)
    {
        var (config, data) = (experiment.Config, experiment.Config.Data);
        var isSimulated = data.Environments[0].Trait is null;

        // Simulated data follow from the seed and the trait's parameters too. MLflow's limit for a digest is 36 characters.
        var recipe = ParameterTable.All.Where(parameter =>
            parameter.Scope is Scope.SimulatedPhenotypes
            || parameter == ParameterTable.Seed
            || parameter == ParameterTable.Loci
            || parameter == ParameterTable.Pick
        );
        var digest = new ContentHash()
            .Add(data.Identity())
            .Add(isSimulated ? recipe.Select(parameter => $"{config[parameter]}") : [])
            .ToString();
        var name = isSimulated ? "simulated" : Genetics.Wording.List(config.Environments, most: 4);
        return new Dataset(
            name[..Math.Min(name.Length, 400)],
            digest,
            "local",
            StoredJson.ToLine(new { Uri = data.Genotypes is { } hash ? $"datasets/{hash}" : "simulated" }),
            StoredJson.ToLine(new { NumRows = data.Individuals })
        );
    }

    private static List<Metric> MetricsOf(ExperimentView experiment)
    {
        var epochs = experiment.Folder.ReadMetrics();
        var metrics = epochs
            .SelectMany(epoch =>
                new[] { ("train_loss", epoch.TrainLoss), ("val_r2", epoch.ValR2), ("samples_per_second", epoch.SamplesPerSecond) }.Select(
                    point => new Metric(point.Item1, point.Item2, epoch.Timestamp, epoch.Epoch)
                )
            )
            // A user's program need not print a loss.
            .Where(metric => experiment.Config.Program is null || !double.IsNaN(metric.Value))
            .ToList();
        if (experiment.Result is { } result)
        {
            // A timestamp from the workspace, not the clock, makes a resend identical.
            Metric Final(string key, double value) => new(key, value, epochs.Count > 0 ? epochs[^1].Timestamp : 0, Step: 0);
            metrics.Add(Final("test_r2", result.Environments.Average(environment => environment.TestR2)));
            metrics.Add(Final("best_val_r2", result.ValR2));
            metrics.AddRange(
                result
                    .Environments.Where(_ => result.Environments.Count > 1)
                    .Select(environment => Final(MetricKey.For("test_r2", environment.Name), environment.TestR2))
            );
        }
        else if (experiment.ValR2 is { } best && epochs.Count > 0)
        {
            metrics.Add(new Metric("val_r2_at_stop", best, epochs[^1].Timestamp, epochs[^1].Epoch));
        }

        return metrics;
    }
}
