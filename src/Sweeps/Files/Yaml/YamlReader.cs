using GenoPheno.Genetics;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace GenoPheno.Sweeps.Files.Yaml;

/// <summary>
/// Builds nodes from YamlDotNet's events. Its own object models recurse and follow aliases without limit, and can build
/// types named in the file; this one does neither.
/// </summary>
internal sealed class YamlReader
{
    private const int DeepestNesting = 16;
    private const int MostNodes = 2_000_000;
    private const string MergeKey = "<<";

    private readonly Parser _parser;
    private readonly Func<Mark, Place> _place;
    private readonly Dictionary<AnchorName, (Node Node, long Size, int Height)> _anchors = [];
    private long _nodes;
    private int _deepest;

    private YamlReader(string text, Func<Mark, Place> place) => (_parser, _place) = (new Parser(new StringReader(text)), place);

    /// <param name="hasLines">False for text from the command line, where positions would only confuse.</param>
    public static Node Read(string text, string source, bool hasLines = true)
    {
        // Text pasted from a web page or a word processor brings non-breaking spaces.
        var reader = new YamlReader(text.Replace('\u00A0', ' '), mark =>
            hasLines ? new Place(source, (int)mark.Line, (int)mark.Column) : new Place(source)
        );
        try
        {
            return reader.ReadDocument();
        }
        catch (YamlException error)
            when (error.Message.Contains("tab", StringComparison.Ordinal) && hasLines && FirstLineWithTab(text) is > 0 and var line)
        {
            // YamlDotNet points at the start of the enclosing mapping.
            throw new InputException(new Place(source, line, 1), "not valid YAML: indent with spaces, not tabs");
        }
        catch (YamlException error)
        {
            throw new InputException(reader._place(error.Start), $"not valid YAML: {Wording.Printable(error.Message)}");
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or FormatException or OverflowException)
        {
            // The scanner gives up in this way on some malformed brackets and escapes.
            throw new InputException(reader._place(reader._parser.Current?.End ?? Mark.Empty), "not valid YAML from here on");
        }
    }

    private static int FirstLineWithTab(string text) => Array.FindIndex(text.Split('\n'), line => line.TrimStart(' ').StartsWith('\t')) + 1;

    private Node ReadDocument()
    {
        _parser.Consume<StreamStart>();
        if (!_parser.TryConsume<DocumentStart>(out _))
        {
            return new ScalarNode("", _place(Mark.Empty));
        }

        var root = ReadNode(1);
        _parser.Consume<DocumentEnd>();
        return _parser.TryConsume<DocumentStart>(out var second) && ReadNode(1) is not ScalarNode { Text: "" }
            ? throw new InputException(_place(second.Start), "a second YAML document starts here; a file holds one sweep")
            : root;
    }

    private Node ReadNode(int depth)
    {
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            if (!_anchors.TryGetValue(alias.Value, out var anchored))
            {
                throw new InputException(
                    _place(alias.Start),
                    $"the alias {Wording.Quote("*" + alias.Value)} names no finished anchor; quote a value that starts with *"
                );
            }

            Account(anchored.Size, depth + anchored.Height, _place(alias.Start));
            return anchored.Node;
        }

        var start = _parser.Consume<NodeEvent>();
        var (place, nodesBefore, deepestBefore) = (_place(start.Start), _nodes, _deepest);
        if (!start.Tag.IsEmpty && start.Tag.Value is not ("tag:yaml.org,2002:str" or "tag:yaml.org,2002:int" or "tag:yaml.org,2002:float"))
        {
            throw new InputException(place, $"the tag {Wording.Quote(start.Tag.Value)} has no meaning in a sweep file");
        }

        _deepest = 0;
        Account(1, depth, place);
        Node node = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "~" or "null" } => new ScalarNode("", place),
            Scalar scalar => new ScalarNode(scalar.Value.Trim(), place),
            SequenceStart => ReadList(place, depth),
            _ => ReadMap(place, depth),
        };
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor] = (node, _nodes - nodesBefore, _deepest - depth);
        }

        _deepest = Math.Max(_deepest, deepestBefore);
        return node;
    }

    private void Account(long nodes, int depth, Place place)
    {
        (_nodes, _deepest) = (_nodes + nodes, Math.Max(_deepest, depth));
        if (depth > DeepestNesting)
        {
            throw new InputException(place, $"the YAML is nested more than {DeepestNesting} levels deep");
        }

        if (_nodes > MostNodes)
        {
            throw new InputException(place, $"with its aliases expanded, the YAML has more than {MostNodes:N0} values");
        }
    }

    private ListNode ReadList(Place place, int depth)
    {
        var items = new List<Node>();
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadNode(depth + 1));
        }

        return new ListNode(items, place);
    }

    private MapNode ReadMap(Place place, int depth)
    {
        var entries = new OrderedDictionary<string, (ScalarNode Key, Node Value)>(StringComparer.OrdinalIgnoreCase);
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var key = ReadNode(depth + 1).AsScalar("a key");
            if (!entries.TryAdd(key.Text, (key, ReadNode(depth + 1))))
            {
                throw new InputException(
                    key.Place,
                    $"repeated key {Wording.Quote(key.Text)}, first given on line {entries[key.Text].Key.Place.Line}"
                );
            }
        }

        if (entries.Remove(MergeKey, out var merged))
        {
            foreach (var entry in merged.Value.OneOrMany(MergeKey).SelectMany(source => source.AsMap(MergeKey).Entries))
            {
                entries.TryAdd(entry.Key.Text, entry);
            }
        }

        return new MapNode([.. entries.Values], place);
    }
}
