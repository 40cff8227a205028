using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>Collects one trait's cells.</summary>
/// <param name="missingCode">A number that stands for missing in this kind of file.</param>
internal sealed class TraitColumn(string name, Place heading, char decimalMark, double missingCode = double.NaN)
{
    /// <summary>PLINK's.</summary>
    public const double MinusNine = -9;

    private readonly List<double> _values = [];
    private InputException? _fault;

    public void Add(ReadOnlySpan<char> cell, Place place)
    {
        DataLimits.Check(_values.Count + 1, 0, place);
        var isNumber = Cell.TryNumber(cell, decimalMark, out var value);
        _values.Add(isNumber && value != missingCode ? value + 0.0 : double.NaN);
        if (!isNumber && !Cell.IsMissing(cell))
        {
            _fault ??= Table.NotANumber(cell, place);
        }
    }

    /// <param name="isAlone">The only numbers of a file are its trait, whatever they are called.</param>
    public Trait Finish(IReadOnlyList<string>? ids, bool isAlone) =>
        new(name, heading, ids, [.. _values]) { IsUncertainty = !isAlone && ColumnNames.IsUncertainty(name), Fault = _fault };
}
