using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>The folder that holds the record of every sweep and experiment. Nothing in it depends on where it lies.</summary>
public sealed class Workspace
{
    public const int Format = 1;

    private readonly string _markerPath;
    private Marker? _marker;

    /// <summary>Opens a workspace that may not exist yet, and writes nothing.</summary>
    public Workspace(string path)
    {
        Root = RootOf(path);
        Datasets = new DatasetStore(Path.Combine(Root, "datasets"));
        _markerPath = Path.Combine(Root, "workspace.json");
        _marker = StoredJson.Read<Marker>(_markerPath);
        if (_marker?.Format > Format)
        {
            throw new InputException(
                new Place(_markerPath),
                $"the workspace has format {_marker.Format}, and version {Product.Version} reads up to {Format}; upgrade to open it"
            );
        }
    }

    public string Root { get; }

    public DatasetStore Datasets { get; }

    /// <summary>Where the embedded silo keeps its lock and its grain state.</summary>
    public string SiloFolder => Path.Combine(Root, "silo");

    private string SweepsFolder => Path.Combine(Root, "sweeps");

    public Workspace Create()
    {
        if (_marker is null)
        {
            try
            {
                Directory.CreateDirectory(Root);
                StoredJson.Write(_markerPath, _marker = new Marker(Format));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw new InputException(new Place(Root), $"the workspace cannot be written: {error.Message}");
            }
        }

        return this;
    }

    public ExperimentFolder Experiment(string id) =>
        ExperimentConfig.IsId(id)
            ? new(Path.Combine(Root, "experiments", id))
            : throw new ArgumentException($"{Wording.Quote(id)} is not an experiment's id.", nameof(id));

    /// <summary>The folder of an experiment, or of one of its analyses.</summary>
    public ExperimentFolder Job(string id) =>
        Experiments.Job.Parse(id) is (var experiment, { } analysis)
            ? Experiment(experiment).Analysis(Analysis.Named(analysis).Name)
            : Experiment(id);

    public SweepFolder Sweep(string name) =>
        SweepFolder.FaultInName(name) is { } fault ? throw new InputException(fault) : new(name, Path.Combine(SweepsFolder, name));

    public IReadOnlyList<SweepFolder> Sweeps() =>
        !Directory.Exists(SweepsFolder)
            ? []
            :
            [
                .. Directory
                    .EnumerateDirectories(SweepsFolder)
                    .Order(StringComparer.Ordinal)
                    .Select(path => new SweepFolder(Path.GetFileName(path), path))
                    .Where(sweep => sweep.Exists),
            ];

    /// <summary>A sweep that the user named, which must exist.</summary>
    public SweepFolder FindSweep(string name)
    {
        if (Sweep(name) is { Exists: true } sweep)
        {
            return sweep;
        }

        var known = Sweeps().Select(other => other.Name).ToList();
        throw new InputException(
            $"no sweep {Wording.Quote(name)} in {Root}; {(known.Count > 0 ? Wording.Suggest(name, known) : "it holds none (see --workspace)")}"
        );
    }

    internal static string RootOf(string path) =>
        path.Length == 0 || File.Exists(path)
            ? throw new InputException($"the workspace {Wording.Quote(path)} is not a folder")
            : Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    internal string LineageFolder(string lineage) => Path.Combine(Root, "lineages", lineage);

    private sealed record Marker(int Format);
}
