using System.Collections;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>An experiment's parameters, in order. It shares its entries with its like, which a dictionary cannot.</summary>
internal sealed class ParameterSet : IReadOnlyDictionary<string, ParameterValue>
{
    private readonly Entry[] _entries;

    private ParameterSet(IReadOnlyDictionary<string, ParameterValue> values) =>
        _entries = [.. values.Select(pair => Recent.Share(new Entry(pair.Key, pair.Value)))];

    public int Count => _entries.Length;

    public IEnumerable<string> Keys => _entries.Select(entry => entry.Name);

    public IEnumerable<ParameterValue> Values => _entries.Select(entry => entry.Value);

    public ParameterValue this[string key] =>
        TryGetValue(key, out var value) ? value : throw new KeyNotFoundException($"There is no parameter '{key}'.");

    public static ParameterSet Of(IReadOnlyDictionary<string, ParameterValue> values) => values as ParameterSet ?? new(values);

    public bool ContainsKey(string key) => TryGetValue(key, out _);

    public bool TryGetValue(string key, out ParameterValue value)
    {
        foreach (var entry in _entries)
        {
            if (entry.Name == key)
            {
                value = entry.Value;
                return true;
            }
        }

        value = default;
        return false;
    }

    public IEnumerator<KeyValuePair<string, ParameterValue>> GetEnumerator() =>
        _entries.Select(entry => KeyValuePair.Create(entry.Name, entry.Value)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private sealed record Entry(string Name, ParameterValue Value);
}
