using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading;

/// <summary>
/// Finds ids and locus names exactly or, failing that, by a unique match in another letter case, in another Unicode form, or as a
/// spreadsheet leaves a number: 7 or 7.0 for 007.
/// </summary>
public sealed class NameIndex
{
    private const int Ambiguous = -1;

    private readonly Dictionary<string, int> _exact = new(StringComparer.Ordinal);
    private readonly Dictionary<string, int> _loose = new(StringComparer.OrdinalIgnoreCase);

    public NameIndex(IEnumerable<string> names)
    {
        foreach (var (index, name) in names.Index())
        {
            _exact.TryAdd(name, index);
            var key = Loose(name);
            _loose[key] = _loose.ContainsKey(key) ? Ambiguous : index;
        }
    }

    public int? Find(string name) =>
        _exact.TryGetValue(name, out var index) || (_loose.TryGetValue(Loose(name), out index) && index != Ambiguous) ? index : null;

    internal bool Has(string name) => _loose.ContainsKey(Loose(name));

    internal static string Loose(string name)
    {
        var digits = name.AsSpan(0, name.Length - (name.EndsWith(".0", StringComparison.Ordinal) ? 2 : 0));
        return digits.Length > 0 && !digits.ContainsAnyExceptInRange('0', '9') ? digits.TrimStart('0').ToString().PadLeft(1, '0')
            : Accents.Decompose(name);
    }
}
