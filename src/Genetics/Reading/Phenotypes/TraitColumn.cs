using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>Collects one trait's cells.</summary>
/// <param name="isPlinks">Then -9 is missing, and so is 0 among controls and cases, which are 1 and 2.</param>
internal sealed class TraitColumn(string name, Place heading, Notation notation, ReadingHints hints, bool isPlinks = false)
{
    private static readonly double[] CommonCodes = [-9, -99, -999, -9999, 999, 9999];

    private readonly double? _missing = hints.Missing is null && isPlinks ? -9 : hints.MissingCode;
    private readonly string? _missingWord = hints.MissingWord;
    private readonly Dictionary<double, Place> _suspects = [];
    private readonly List<double> _values = [];
    private InputException? _fault;

    /// <summary>The first cell such as 1.234, and whether it was read as thousands.</summary>
    private (string Text, Place Place, bool IsGrouped)? _doubtful;
    private bool _hasPlainDecimals;
    private bool _hasPlainGroups;

    public void Add(ReadOnlySpan<char> cell, Place place)
    {
        DataLimits.Check(_values.Count + 1, 0, place);
        var isPlain = Cell.TryNumber(cell, notation.DecimalMark, out var value);
        var isNumber = isPlain || Notation.TryGrouped(cell, notation.DecimalMark, out value);
        _values.Add(isNumber && value != _missing ? value + 0.0 : double.NaN);
        if (!isNumber)
        {
            _fault ??= Cell.IsMissing(cell) || cell.SequenceEqual(_missingWord) ? null : Table.NotANumber(cell, place);
            return;
        }

        if (Notation.HasTwoMeanings(cell))
        {
            _doubtful ??= (cell.ToString(), place, !isPlain);
        }
        else
        {
            _hasPlainGroups |= !isPlain;
            _hasPlainDecimals |= isPlain && cell.Contains(notation.DecimalMark);
        }

        if (hints.Missing is null && CommonCodes.Contains(_values[^1]))
        {
            _suspects.TryAdd(value, place);
        }
    }

    /// <param name="isAlone">The only numbers of a file are its trait, whatever they are called.</param>
    public Trait Finish(IReadOnlyList<string>? ids, bool isAlone, Action<string> warn)
    {
        var isCaseControl =
            isPlinks && _missing == -9 && _values.Contains(2) && _values.TrueForAll(value => value is 0 or 1 or 2 or double.NaN);
        if (isCaseControl && _values.Count(value => value == 0) is > 0 and var zeros)
        {
            warn(
                $"{heading.File}: {Wording.Quote(name)} is 1 for controls and 2 for cases, "
                    + $"so its {zeros:N0} values of 0 are missing, as in PLINK; "
                    + "set data.missing to none if they are measurements"
            );
        }

        return new(name, heading, ids, [.. _values.Select(value => isCaseControl && value == 0 ? double.NaN : value)])
        {
            IsUncertainty = !isAlone && ColumnNames.IsUncertainty(name),
            Fault = _fault ?? DoubtfulMark() ?? DisguisedMissing(),
        };
    }

    // One 1.234 among 12,5 and 13,1 is a slip of the hand; and among 987 and 850, it is hardly the only number with decimals.
    private InputException? DoubtfulMark() =>
        hints.DecimalMark is null
        && _doubtful is var (text, place, isGrouped)
        && (
            isGrouped
                ? !_hasPlainGroups && (_hasPlainDecimals || !notation.IsCertain)
                : !notation.IsCertain && _values.Where(value => Math.Abs(value) >= 100 && double.IsInteger(value)).Distinct().Count() > 1
        )
            ? Notation.Doubt(text, place)
            : null;

    /// <summary>
    /// A common code for missing is not believed where it lies further from all other values than those do from each other.
    /// </summary>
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
