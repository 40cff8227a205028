using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>The folder that holds the record of every sweep and experiment. Nothing in it depends on where it lies.</summary>
public sealed class Workspace
{
    public const int Format = 1;

    private readonly string _markerPath;
    private readonly LatestPlan _latestPlan = new();

    /// <summary>Opens a workspace that may not exist yet, and writes nothing.</summary>
    public Workspace(string path)
        : this(path, isKnownToExist: false)
    {
        var marker = Volume.ReadJsonIfWhole<Marker>(_markerPath);
        Volume.IsEstablished = marker is not null;
        if (marker?.Format > Format)
        {
            throw new InputException(
                new Place(_markerPath),
                $"the workspace has format {marker.Format}, and version {Product.Version} reads up to {Format}; upgrade to open it"
            );
        }
    }

    /// <param name="isKnownToExist">Its silo has opened it, so if it cannot be seen now, that is an outage.</param>
    internal Workspace(string path, bool isKnownToExist)
    {
        Root = RootOf(path);
        _markerPath = Path.Combine(Root, "workspace.json");
        Volume = new Volume(_markerPath) { IsEstablished = isKnownToExist };
        Store = new ExperimentStore(Root, Volume);
    }

    public string Root { get; }

    public DatasetStore Datasets => Store.Datasets;

    /// <summary>Where the embedded silo keeps its lock and its grain state.</summary>
    public string SiloFolder => Path.Combine(Root, "silo");

    internal Volume Volume { get; }

    internal string SweepsFolder => Path.Combine(Root, "sweeps");

    internal ExperimentStore Store { get; }

    public Workspace Create()
    {
        if (!Volume.IsEstablished)
        {
            try
            {
                Volume.MakeFolder(Root);
                StoredJson.Write(_markerPath, new Marker(Format));
                Volume.IsEstablished = true;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw new InputException(new Place(Root), $"the workspace cannot be written: {error.Message}");
            }
        }

        return this;
    }

    public ExperimentFolder Experiment(string id) => Store.Experiment(id);

    /// <summary>The folder of an experiment, or of one of its analyses.</summary>
    public ExperimentFolder Job(string id) => Store.FolderOf(id);

    public SweepFolder Sweep(string name) =>
        SweepFolder.FaultInName(name) is { } fault
            ? throw new InputException(fault)
            : new(name, Path.Combine(SweepsFolder, name)) { Volume = Volume, LatestPlan = _latestPlan };

    public IReadOnlyList<SweepFolder> Sweeps() =>
        !Volume.Has(SweepsFolder)
            ? []
            :
            [
                .. Directory
                    .EnumerateDirectories(SweepsFolder)
                    .Order(StringComparer.Ordinal)
                    .Select(path => new SweepFolder(Path.GetFileName(path), path) { Volume = Volume })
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

    private sealed record Marker(int Format);
}
