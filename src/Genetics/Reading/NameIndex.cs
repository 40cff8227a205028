namespace GenoPheno.Genetics.Reading;

/// <summary>Finds ids and locus names exactly or, failing that, by a unique match in another letter case.</summary>
public sealed class NameIndex
{
    private const int Ambiguous = -1;

    private readonly Dictionary<string, int> _exact = new(StringComparer.Ordinal);
    private readonly Dictionary<string, int> _anyCase = new(StringComparer.OrdinalIgnoreCase);

    public NameIndex(IEnumerable<string> names)
    {
        foreach (var (index, name) in names.Index())
        {
            _exact.TryAdd(name, index);
            _anyCase[name] = _anyCase.ContainsKey(name) ? Ambiguous : index;
        }
    }

    public int? Find(string name) =>
        _exact.TryGetValue(name, out var index) || (_anyCase.TryGetValue(name, out index) && index != Ambiguous) ? index : null;
}
