namespace GenoPheno.Genetics.Reading;

/// <summary>Collects ids or locus names in order, and refuses one that is empty or repeated.</summary>
internal sealed class UniqueNames(string kind)
{
    private readonly Dictionary<string, Place> _firstSeen = new(StringComparer.Ordinal);
    private readonly List<string> _names = [];

    public IReadOnlyList<string> Names => _names;

    public static IReadOnlyList<string> Of(string kind, IEnumerable<(string Name, Place Place)> names)
    {
        var unique = new UniqueNames(kind);
        foreach (var (name, place) in names)
        {
            unique.Add(name, place);
        }

        return unique.Names;
    }

    public void Add(string name, Place place)
    {
        if (name.Length == 0)
        {
            throw new InputException(place, $"the {kind} is empty");
        }

        if (!_firstSeen.TryAdd(name, place))
        {
            throw new InputException(place, $"repeated {kind} {Wording.Quote(name)}, first seen at {_firstSeen[name]}");
        }

        _names.Add(name);
    }
}
