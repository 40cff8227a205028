using GenoPheno.Genetics;

namespace GenoPheno.Sweeps.Files.Yaml;

/// <summary>A piece of YAML that remembers where it stood.</summary>
internal abstract record Node(Place Place)
{
    /// <summary>The node itself, or its items if it is a list.</summary>
    public IReadOnlyList<Node> OneOrMany(string name) =>
        this switch
        {
            ListNode { Items.Count: 0 } => throw new InputException(Place, $"{name} is an empty list; give it at least one value"),
            ListNode list => list.Items,
            _ => [this],
        };

    public ScalarNode AsScalar(string name) =>
        this as ScalarNode
        ?? throw new InputException(Place, $"{name} must be a single value here, not a {(this is ListNode ? "list" : "mapping")}");

    public MapNode AsMap(string name) =>
        this switch
        {
            MapNode map => map,
            ScalarNode { Text: "" } => new MapNode([], Place),
            _ => throw new InputException(Place, $"{name} must be a mapping of keys to values, written as 'key: value'"),
        };
}

/// <param name="Text">Empty for YAML's null.</param>
internal sealed record ScalarNode(string Text, Place Place) : Node(Place);

internal sealed record ListNode(IReadOnlyList<Node> Items, Place Place) : Node(Place);

/// <summary>Keys match in any letter case.</summary>
internal sealed record MapNode(IReadOnlyList<(ScalarNode Key, Node Value)> Entries, Place Place) : Node(Place)
{
    public Node? this[string key] => Entries.FirstOrDefault(entry => Is(entry.Key, key)).Value;

    public MapNode Without(string key) => this with { Entries = [.. Entries.Where(entry => !Is(entry.Key, key))] };

    public MapNode With(string key, Node value)
    {
        var entry = (new ScalarNode(key, value.Place), value);
        return this with { Entries = this[key] is null ? [.. Entries, entry] : [.. Entries.Select(old => Is(old.Key, key) ? entry : old)] };
    }

    /// <param name="kind">What a key is called in the error.</param>
    public MapNode Allowing(string kind, params IReadOnlyList<string> keys) =>
        Entries.Select(entry => entry.Key).FirstOrDefault(key => !keys.Any(known => Is(key, known))) is { } unknown
            ? throw new InputException(
                unknown.Place,
                $"unknown {kind} {Wording.Quote(unknown.Text)}; {Wording.Suggest(unknown.Text, keys)}"
            )
            : this;

    private static bool Is(ScalarNode key, string name) => key.Text.Equals(name, StringComparison.OrdinalIgnoreCase);
}
