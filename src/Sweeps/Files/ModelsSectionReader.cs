using System.Text.RegularExpressions;
using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Models.Own;
using GenoPheno.Sweeps.Files.Yaml;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Files;

/// <param name="Archive">Its files, packed.</param>
/// <param name="Resolved">Its YAML, saying where its paths start.</param>
internal sealed record DeclaredModel(OwnModel Model, byte[] Archive, (ScalarNode Key, Node Value) Resolved);

/// <summary>Reads <c>models</c>, where a user declares programs of their own. It reads their files, and runs nothing.</summary>
/// <param name="sweepFolder">What paths are relative to.</param>
internal sealed partial class ModelsSectionReader(string sweepFolder)
{
    public static readonly string[] Keys = ["command", "files", "parameters", "format", "device", "memory", "folder"];

    public static readonly Domain Format = Domain.Choice("npy", "csv");
    public static readonly Domain Device = Domain.Choice("cpu", "gpu");

    /// <summary>The other columns of results.csv.</summary>
    private static readonly string[] Reserved =
        "experiment status n_train val_r2 test_r2 best_epoch train_seconds error pearson_r".Split(' ');

    private readonly HashSet<string> _spellings = new(StringComparer.OrdinalIgnoreCase);

    public List<DeclaredModel> Read(Node? section) =>
        [.. section?.AsMap("models").Entries.Select(entry => Read(entry.Key, entry.Value)) ?? []];

    private static double? Bytes(Node? node) =>
        node?.AsScalar("memory") is not { } memory ? null
        : Size().Match(memory.Text) is { Success: true } size && Domain.ParseNumber(size.Groups[1].Value) is > 0 and var number
            ? number
                * Math.Pow(
                    size.Groups[3].Length > 0 ? 1024 : 1000,
                    2 + "MGT".IndexOf(char.ToUpperInvariant(size.Groups[2].Value[0]), StringComparison.Ordinal)
                )
        : throw new InputException(memory.Place, $"memory is {Wording.Quote(memory.Text)}; it must be a size such as 500MB or 4GB");

    private static void RequirePlain(ScalarNode name, string what)
    {
        if (!PlainName().IsMatch(name.Text))
        {
            throw new InputException(
                name.Place,
                $"{Wording.Quote(name.Text)} cannot be the name of a {what}; use up to 64 ASCII letters, digits, '_', '-' and '.', starting with a letter"
            );
        }
    }

    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9_.-]{0,63}\z")]
    private static partial Regex PlainName();

    [GeneratedRegex(@"^([0-9.]+) ?([MGT])(i?)B?\z", RegexOptions.IgnoreCase)]
    private static partial Regex Size();

    private DeclaredModel Read(ScalarNode name, Node node)
    {
        RequirePlain(name, "model");
        if (BuiltInModels.All.Exists(model => model.Name.Equals(name.Text, StringComparison.OrdinalIgnoreCase)))
        {
            throw new InputException(name.Place, $"{Wording.Quote(name.Text)} is a built-in model; give yours another name");
        }

        var model = node.AsMap($"the model {name.Text}").Allowing("key of a model", Keys);
        var command = model["command"]?.OneOrMany("command").Select(word => word.AsScalar("a word of the command")).ToList()
            ?? throw new InputException(name.Place, $"the model {name.Text} needs a command, such as [python3, {name.Text}.py]");
        var folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(model["folder"]?.AsScalar("folder").Text ?? ".", sweepFolder));
        var files = new ProgramFiles(folder);
        var words = command.Select((word, index) => files.Resolve(word, isProgram: index == 0)).ToList();
        (model["files"] is null or ListNode { Items: [] } ? [] : model["files"]!.OneOrMany("files"))
            .ToList()
            .ForEach(file => files.Add(file.AsScalar("a file")));
        var (digest, archive) = files.Pack();
        var parameters = model["parameters"]?.AsMap("parameters").Entries.Select(entry => ReadParameter(entry.Key, entry.Value)) ?? [];
        var program = new OwnProgram(words, [.. parameters], digest, new Genetics.Storage.ContentHash().Add(archive).ToString())
        {
            Outside = files.Outside.Count > 0 ? files.Outside : null,
            UsesCsv = model["format"]?.Read("format", Format).Text == "csv",
            UsesGpu = model["device"]?.Read("device", Device).Text == "gpu",
            MemoryBytes = Bytes(model["memory"]),
        };
        return new DeclaredModel(
            new OwnModel(name.Text, program),
            archive,
            (name, model.With("folder", new ScalarNode(folder, name.Place)))
        );
    }

    private OwnParameter ReadParameter(ScalarNode name, Node node)
    {
        RequirePlain(name, "parameter");
        var known = ParameterTable.Find(name.Text);
        if (known is { ConfiguresModel: false } || Reserved.Contains(name.Text, StringComparer.OrdinalIgnoreCase))
        {
            var hint = known == ParameterTable.Seed ? "; job.json has it already" : "; give yours another name";
            throw new InputException(name.Place, $"{Wording.Quote(name.Text)} has a meaning of its own in a sweep{hint}");
        }

        // Keys match in any letter case, but the program gets them as they are declared.
        _ = _spellings.Add(known?.Name ?? name.Text);
        if (_spellings.TryGetValue(name.Text, out var spelt) && spelt != name.Text)
        {
            throw new InputException(
                name.Place,
                $"{Wording.Quote(name.Text)} is spelt {Wording.Quote(spelt)} elsewhere; a parameter has one name"
            );
        }

        var text = node is ScalarNode scalar
            ? scalar.Text
            : throw new InputException(
                node.Place,
                $"here {name.Text} takes its one default; to sweep it, list its values under the sweep's parameters"
            );
        var value = text.Length == 0 ? ParameterTable.None : Domain.Anything().Parse(name.Text, text, node.Place);
        var kind =
            value.Number is null ? OwnKind.Word
            : text.AsSpan().ContainsAny(".eE") ? OwnKind.Real
            : OwnKind.Whole;
        return new OwnParameter(name.Text, value, kind);
    }
}
