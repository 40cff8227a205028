namespace GenoPheno.Genetics.Reading.Text;

/// <summary>What the sampled cells of a column hold.</summary>
internal enum ColumnContent
{
    /// <summary>Nothing but missing values.</summary>
    Empty,

    /// <summary>Whole numbers from -1 to 2.</summary>
    Calls,

    /// <summary>Calls that are spelt out, such as B, A/G, 0|1 or TRUE.</summary>
    Letters,

    /// <summary>Numbers from -1 to 2, some of them fractional.</summary>
    Fractions,
    Numbers,

    /// <summary>Strings of one length over a few symbols.</summary>
    Sequences,

    /// <summary>Strings of one length over many letters, such as proteins.</summary>
    Residues,
    Text,
}

internal static class ColumnContents
{
    private const int ShortestUnlabelledSequence = 8;

    public static ColumnContent Of(string heading, string[] cells, ReadingHints hints)
    {
        var filled = Array.FindAll(cells, cell => !Cell.IsMissing(cell) && cell != hints.MissingWord);
        if (filled.Length == 0)
        {
            return ColumnContent.Empty;
        }

        if (hints.Coding is { } coding && !ReadingHints.Codings.Contains(coding) && 2 * filled.Count(hints.Spells) > filled.Length)
        {
            return ColumnContent.Letters;
        }

        if (filled[0].Length > 1 && OfStrings(heading, filled) is { } strings)
        {
            return strings;
        }

        // Most cells decide, so that one bad cell is reported where it stands and does not change the column's role.
        var numbers = Array.FindAll(Array.ConvertAll(filled, cell => Cell.AsNumber(cell)), double.IsFinite);
        if (2 * numbers.Length < filled.Length)
        {
            var calls = Array.FindAll(filled, cell => Cell.IsCall(cell) || Cell.IsNoCall(cell) || hints.Spells(cell));
            return numbers.Length > 0 && calls.Length + numbers.Length == filled.Length && calls.All(cell => Cell.IsNoCall(cell))
                    ? ColumnContent.Calls
                : 2 * calls.Length > filled.Length && AreCalls(heading, calls) ? ColumnContent.Letters
                : ColumnContent.Text;
        }

        var beyond = Array.FindAll(numbers, number => number is < -1 or > 2);
        var isOneStrayCode = numbers.All(double.IsInteger) && 2 * beyond.Length < numbers.Length && beyond.All(code => code == beyond[0]);
        return 10 * beyond.Length > numbers.Length && !isOneStrayCode ? ColumnContent.Numbers
            : numbers.All(double.IsInteger) ? ColumnContent.Calls
            : ColumnContent.Fractions;
    }

    public static bool IsFewSymbols(string[] cells)
    {
        var symbols = cells
            .SelectMany(cell => cell)
            .Where(symbol => symbol is not ('-' or '?'))
            .Select(char.ToUpperInvariant)
            .Distinct()
            .ToArray();
        return HaveOneLength(cells, share: 0.5)
            && symbols.Length <= 4
            && (symbols.All(char.IsAsciiLetter) || symbols.All(symbol => symbol is '0' or '1' or '2' or 'N'));
    }

    // Short ids look like calls too, but do not repeat.
    private static bool AreCalls(string heading, string[] calls)
    {
        var kinds = calls.Distinct(StringComparer.OrdinalIgnoreCase).ToList();
        return kinds.Count <= 4
            || (
                !ColumnNames.SuggestsIndividual(heading)
                && (2 * kinds.Count <= calls.Length || kinds.TrueForAll(call => Cell.IsNoCall(call) || Cell.IsNucleotides(call)))
            );
    }

    private static ColumnContent? OfStrings(string heading, string[] cells)
    {
        if (cells[0].AsSpan().ContainsAny('.', '/', '|') || cells[0].AsSpan().ContainsAnyInRange('3', '9') || Cell.IsWord(cells[0]))
        {
            return null;
        }

        var isNamed =
            ColumnNames.IsSequence(heading)
            || ((heading is "x" || ColumnNames.IsMutation(heading)) && cells[0].Length > 2 && !Cell.IsNumber(cells[0]));
        if (!isNamed && (cells[0].Length < ShortestUnlabelledSequence || ColumnNames.IsIndividual(heading)))
        {
            return null;
        }

        // Under "genotype" or "variant" may stand names, too, but not in capitals of one length.
        var isPlainlyNamed = heading.Contains("seq", StringComparison.OrdinalIgnoreCase);
        bool IsResidue(char symbol) =>
            char.IsAsciiLetterUpper(symbol) || symbol is '*' or '-' || (isPlainlyNamed && char.IsAsciiLetter(symbol));
        return IsFewSymbols(cells) ? ColumnContent.Sequences
            : 2 * cells.Count(cell => cell.All(IsResidue)) > cells.Length && (isPlainlyNamed || HaveOneLength(cells, share: 0.9))
                ? ColumnContent.Residues
            : null;
    }

    private static bool HaveOneLength(string[] cells, double share) =>
        cells.CountBy(cell => cell.Length).MaxBy(length => length.Value) is { Key: > 1 } usual && usual.Value > share * cells.Length;
}
