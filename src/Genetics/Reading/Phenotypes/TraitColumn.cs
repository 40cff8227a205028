using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>Collects one trait's cells.</summary>
/// <param name="isPlinks">Then -9 is missing.</param>
internal sealed class TraitColumn(string name, Place heading, char decimalMark, ReadingHints hints, bool isPlinks = false)
{
    private static readonly double[] CommonCodes = [-9, -99, -999, -9999, 999, 9999];

    private readonly double? _missing = hints.Missing is null && isPlinks ? -9 : hints.MissingCode;
    private readonly Dictionary<double, Place> _suspects = [];
    private readonly List<double> _values = [];
    private InputException? _fault;

    public void Add(ReadOnlySpan<char> cell, Place place)
    {
        DataLimits.Check(_values.Count + 1, 0, place);
        var isNumber = Cell.TryNumber(cell, decimalMark, out var value);
        _values.Add(isNumber && value != _missing ? value + 0.0 : double.NaN);
        if (!isNumber && !Cell.IsMissing(cell))
        {
            _fault ??= Table.NotANumber(cell, place);
        }
        else if (hints.Missing is null && CommonCodes.Contains(_values[^1]))
        {
            _suspects.TryAdd(value, place);
        }
    }

    /// <param name="isAlone">The only numbers of a file are its trait, whatever they are called.</param>
    public Trait Finish(IReadOnlyList<string>? ids, bool isAlone) =>
        new(name, heading, ids, [.. _values])
        {
            IsUncertainty = !isAlone && ColumnNames.IsUncertainty(name),
            Fault = _fault ?? DisguisedMissing(),
        };

    /// <summary>A common code for missing is not believed where it lies further from all other values than those do from each other.</summary>
    private InputException? DisguisedMissing()
    {
        foreach (var (code, place) in _suspects)
        {
            var others = _values.Where(value => value != code && !double.IsNaN(value)).DefaultIfEmpty(code).ToList();
            if (Math.Max(others.Min() - code, code - others.Max()) > others.Max() - others.Min())
            {
                return new InputException(
                    place,
                    $"{code} may stand for a missing value; set data.missing to {code}, or to none if it is a measurement"
                );
            }
        }

        return null;
    }
}
