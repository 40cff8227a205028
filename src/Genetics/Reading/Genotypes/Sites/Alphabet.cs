using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Genotypes.Sites;

/// <summary>Reads the alleles of a call, where each site has its own.</summary>
internal sealed class Alphabet
{
    public const string Dna = "dna";
    public const string Protein = "protein";
    public const string Letters = "letters";

    /// <summary>What R/qtl's codes 1 to 4 mean in a four-way cross.</summary>
    public const string FourWay = "AC/BC/AD/BD";

    /// <summary>IUPAC's letters for two bases.</summary>
    public static IReadOnlyDictionary<char, string> Ambiguities { get; } =
        new Dictionary<char, string>
        {
            ['R'] = "AG",
            ['Y'] = "CT",
            ['S'] = "CG",
            ['W'] = "AT",
            ['K'] = "GT",
            ['M'] = "AC",
        };

    private readonly Dictionary<string, Call?>.AlternateLookup<ReadOnlySpan<char>> _known = new Dictionary<string, Call?>(
        StringComparer.Ordinal
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    public static IReadOnlyList<string> Names { get; } = [Dna, Protein, Letters, FourWay];

    public required string Name { get; init; }

    /// <summary>Symbols that are alleles here, though they mostly stand for no call: U in RNA, or - for a gap.</summary>
    public string AlsoAlleles { get; init; } = "";

    /// <summary>The user's word for no call.</summary>
    public string? Missing { get; init; }

    public Call Read(ReadOnlySpan<char> cell, Place place)
    {
        if (!_known.TryGetValue(cell, out var call))
        {
            _known[cell] = call = cell.Equals(Missing, StringComparison.OrdinalIgnoreCase)
                ? default(Call)
                : Parse(cell.ToString().ToUpperInvariant());
        }

        return call
            ?? throw new InputException(
                place,
                $"{Wording.Quote(cell)} is not a call in the coding {Name}; mend it, or set data.missing to it, "
                    + $"or data.coding to {Dna}, {Protein} or {Letters}"
            );
    }

    private Call? Parse(string cell)
    {
        var symbols = cell is [var first, '/' or '|' or ':' or ' ', var second] ? $"{first}{second}" : cell;
        return symbols switch
        {
            _ when Name == FourWay && int.TryParse(cell, out var code) => code is >= 1 and <= 4 ? Parse(FourWay.Split('/')[code - 1])
            : code is >= 5 and <= 14 ? default(Call)
            : null,
            [_] or [_, _] when !(cell.Length == 2 && cell[0] != cell[1] && Cell.IsMissing(cell)) && symbols.All(IsAllele) => new Call(
                string.Intern(symbols[..1]),
                string.Intern(symbols[^1..])
            ),
            [var one] when Name == Dna && Ambiguities.TryGetValue(one, out var bases) => Parse(bases),
            "H" => Call.Heterozygote,
            "0" when AlsoAlleles.Contains('+') => new Call("+", "-"),
            "X" when Name == Protein => default(Call),
            [_] or [_, _] when symbols.All(symbol => IsAllele(symbol) || symbol is 'N' or '0' or '.' or '-' or '?') => default(Call),
            _ => Cell.IsNoCall(cell) ? default(Call) : null,
        };
    }

    private bool IsAllele(char symbol) =>
        AlsoAlleles.Contains(symbol)
        || Name switch
        {
            // I and D are an insertion and a deletion.
            Dna => symbol is 'A' or 'C' or 'G' or 'T' or 'I' or 'D',
            Protein => symbol is '*' or (>= 'A' and <= 'Z' and not 'X'),
            _ => char.IsAsciiLetterOrDigit(symbol) && symbol is not ('N' or 'U'),
        };
}
