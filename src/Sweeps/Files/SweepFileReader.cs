using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Models;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Files.Yaml;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Files;

public static class SweepFileReader
{
    public const string StandardInput = "-";

    internal static readonly string[] Keys =
    [
        "name",
        "data",
        "models",
        "parameters",
        "cases",
        "final",
        "analyses",
        "figures",
        "search",
        "stop_early",
        "first_rung",
        "reduction",
        "priority",
        "device",
        "description",
        "tags",
    ];

    internal static readonly Domain Priority = Domain.Whole(-1000, 1000);

    internal static readonly Domain Device = Domain.Choice(Enum.GetValues<DeviceChoice>().Select(choice => choice.Word()));

    internal static readonly Domain Switch = ParameterTable.Refit.Domain;

    private const int LargestFile = 4 << 20;

    /// <param name="overrides">Each is KEY=VALUE, as given to <c>--set</c>.</param>
    public static SweepFile Read(string path, IReadOnlyList<string> overrides, Action<string> warn)
    {
        var isPiped = path == StandardInput;
        var source = isPiped ? "<stdin>" : path;
        var bytes = new byte[LargestFile + 1];
        try
        {
            using var stream = isPiped ? Console.OpenStandardInput() : File.OpenRead(path);
            Array.Resize(ref bytes, stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(new Place(source), File.Exists(path) ? $"cannot be read: {error.Message}" : "no such file");
        }

        return bytes.Length > LargestFile
            ? throw new InputException(new Place(source), $"over {LargestFile >> 20} MB is too large for a sweep file")
            : Parse(TextDecoding.Decode(bytes, source, warn), source, Path.GetDirectoryName(Path.GetFullPath(path))!, overrides);
    }

    /// <param name="source">The file's name in messages.</param>
    /// <param name="folder">What paths in the file are relative to.</param>
    public static SweepFile Parse(string yaml, string source, string folder, IReadOnlyList<string> overrides)
    {
        var root = YamlReader.Read(yaml, source).AsMap("a sweep file");
        if (root.Entries.Count == 0)
        {
            throw new InputException(new Place(source, 1, 1), "the sweep file is empty");
        }

        if (root.Entries.FirstOrDefault(entry => ParameterTable.Find(entry.Key.Text) is not null).Key is { } misplaced)
        {
            throw new InputException(misplaced.Place, $"{Wording.Quote(misplaced.Text)} belongs under 'parameters'");
        }

        root = overrides.Aggregate(root.Allowing("key", Keys), Overrides.Apply);
        var name = ReadName(root, source);
        var own = new ModelsSectionReader(folder).Read(root["models"]);
        var catalogue = Catalogue.With(own.Select(declared => declared.Model));
        var shared = ReadAxes(root["parameters"]?.AsMap("parameters"), catalogue);
        var cases = root["cases"]?.OneOrMany("cases").Select(item => LayOver(shared, ReadAxes(item.AsMap("a case"), catalogue))).ToList()
            ?? [shared];
        var figures = Optional(root, "figures").Select(figure => ReadFigure(figure, catalogue)).ToList();
        var (search, halving) = SearchSectionReader.Read(root, cases.SelectMany(axes => axes));
        var (data, resolvedData) = new DataSectionReader(source, folder).Read(root["data"]?.AsMap("data") ?? new MapNode([], root.Place));
        var resolved = root.With("name", new ScalarNode(name, root.Place)).With("data", resolvedData);
        resolved =
            own.Count == 0 ? resolved : resolved.With("models", new MapNode([.. own.Select(declared => declared.Resolved)], root.Place));
        return new SweepFile(name, data, cases, YamlWriter.Write(resolved), root.Place)
        {
            Labels = LabelsReader.Read(root) with
            {
                Source = source is ['<', ..] ? source : Path.Combine(folder, Path.GetFileName(source)),
            },
            Catalogue = catalogue,
            Archives = [.. own.Select(declared => declared.Archive)],
            Figures = figures,
            Analyses = [.. Optional(root, "analyses").Select(ReadAnalysis).DistinctBy(analysis => analysis.Value)],
            Search = search,
            Halving = halving,
            WantsFinal = root["final"]?.Read("final", Switch).Text == ParameterTable.True,
            Priority = (int)(root["priority"]?.Read("priority", Priority).Number ?? 0),
            Device = Enum.Parse<DeviceChoice>(root["device"]?.Read("device", Device).Text ?? nameof(DeviceChoice.Auto), ignoreCase: true),
            ModelIsOverridden = cases[0].Any(axis => axis.Parameter == ParameterTable.Model && axis.Place.File != source),
        };
    }

    internal static ParameterValue Read(this Node node, string name, Domain domain) =>
        domain.Parse(name, node.AsScalar(name).Text, node.Place);

    // An empty list is how `--set` switches these off.
    private static IReadOnlyList<Node> Optional(MapNode root, string key) =>
        root[key] is null or ListNode { Items.Count: 0 } ? [] : root[key]!.OneOrMany(key);

    private static Placed<string> ReadAnalysis(Node node) =>
        new(node.Read("an analysis", Domain.Choice(Analysis.All.Select(analysis => analysis.Name))).Text, node.Place);

    private static string ReadName(MapNode root, string source)
    {
        var name = root["name"]?.AsScalar("name")
            ?? (
                source is ['<', ..]
                    ? throw new InputException(root.Place, "a sweep on standard input needs a name")
                    : new ScalarNode(Path.GetFileNameWithoutExtension(source), root.Place)
            );
        return SweepFolder.FaultInName(name.Text) is { } fault ? throw new InputException(name.Place, fault) : name.Text;
    }

    private static List<Axis> ReadAxes(MapNode? parameters, Catalogue catalogue) =>
        [
            .. from entry in parameters?.Allowing("parameter", [.. catalogue.Parameters.Select(parameter => parameter.Name)]).Entries ?? []
            let parameter = catalogue.Find(entry.Key.Text)!
            select AxisReader.Read(parameter, catalogue.DomainOf(parameter), entry.Key.Place, entry.Value),
        ];

    private static IReadOnlyList<Axis> LayOver(IReadOnlyList<Axis> shared, IReadOnlyList<Axis> own) =>
        [.. shared.ExceptBy(own.Select(axis => axis.Parameter), axis => axis.Parameter), .. own];

    private static Placed<FigureSpec> ReadFigure(Node node, Catalogue catalogue)
    {
        var figure = node.AsMap("a figure").Allowing("key", "x", "y", "series", "panels");
        var names = Domain.Choice(catalogue.Parameters.Select(parameter => parameter.Name));
        List<string>? Names(string key) => figure[key]?.OneOrMany(key).Select(item => item.Read(key, names).Text).ToList();
        var x = figure["x"]?.Read("x", names).Text
            ?? throw new InputException(node.Place, "a figure needs x, the parameter along its horizontal axis");
        var y = figure["y"]?.Read("y", Domain.Choice(FigureSpec.Quantities)).Text ?? FigureSpec.TestR2;
        return new Placed<FigureSpec>(
            new FigureSpec(x, Names("series") ?? [ParameterTable.Model.Name], Names("panels") ?? []) { Y = y },
            node.Place
        );
    }
}
