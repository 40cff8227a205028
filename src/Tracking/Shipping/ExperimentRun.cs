using GenoPheno.Genetics.Storage;
using GenoPheno.Models;
using GenoPheno.Models.Combining;
using GenoPheno.Models.Own;
using GenoPheno.Sweeps;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tracking.Mlflow;
using GenoPheno.Tracking.Packaging;
using static GenoPheno.Tracking.Shipping.RunDescription;

namespace GenoPheno.Tracking.Shipping;

/// <summary>Describes an experiment's run.</summary>
internal static class ExperimentRun
{
    public const string IdentityTag = "genopheno.experiment";

    /// <returns>Null for an experiment that has not started and is still meant to.</returns>
    public static RunDescription? Of(
        ExperimentView experiment,
        SweepPlan plan,
        SweepFolder sweep,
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
            ("genopheno.reused", status == Finished && record?.Sweep != plan.Name ? "true" : null),
            ("genopheno.error", experiment.Error ?? (record?.Attempt > 1 ? "" : null)),
        ];
        var isClosed = status is not (Running or Scheduled);
        var (started, ended) = (record?.Started?.ToUnixTimeMilliseconds() ?? now, record?.Ended?.ToUnixTimeMilliseconds() ?? now);
        return new RunDescription(
            new Pair(IdentityTag, config.Id),
            plan.Describe(config),
            status,
            started,
            isClosed ? ended : null,
            [.. Present(tags), .. TagsOf(plan, sweep)]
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
                        InteractionTables.FoundIn(folder),
                        InteractionTables.TrueIn(folder),
                        .. Analysis.All.Select(analysis => analysis.CsvIn(folder)),
                        .. config is { Program: null, Inputs: null } ? [] : FilesOfModel(folder),
                    ]
                )
                : [],
            Extent = isClosed
                ? (folder.Volume.Length(folder.Metrics), folder.Volume.Length(folder.System), folder.Volume.Length(folder.Log))
                : default,
            Metrics = () => ExperimentMetrics.Of(experiment),
            GrowingLog = isClosed ? null : folder.Log,
            Model =
                status == Finished && config.Definition.Has(Abilities.Export) && !config.RunsCommands && folder.Volume.Has(folder.Model)
                    ? ($"{config.ModelName}-{config.Id}", () => PackageOf(folder))
                    : null,
        };
    }

    // A model file that cannot be read must not hold up the rest of the sweep. `predict` and `export` say what is wrong with it.
    private static Dictionary<string, byte[]>? PackageOf(ExperimentFolder folder)
    {
        try
        {
            return ModelPackage.Of(StoredModel.Read(folder.Volume, folder.Model, permit: null));
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static IEnumerable<string> FilesOfModel(ExperimentFolder folder)
    {
        const int MostFiles = 200;
        IEnumerable<string> Under(string path) =>
            new DirectoryInfo(path)
                .GetFileSystemInfos()
                .Where(entry => entry.LinkTarget is null && IsPlainlyNamed(entry.Name))
                .SelectMany(entry => entry is DirectoryInfo ? Under(entry.FullName) : [entry.FullName])
                .Order(StringComparer.Ordinal);
        string[] folders = [OwnModel.CodeFolder, OwnModel.ModelFolder, CombiningModel.InputsFolder];
        return folders
            .Select(name => Path.Combine(folder.Root, name))
            .Where(folder.Volume.Has)
            .SelectMany(path => Under(path).Take(MostFiles));
    }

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
}
