using System.Globalization;
using System.Runtime.CompilerServices;
using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Maps a source's numbers or letters to the scale from -1 to 1.</summary>
internal sealed class GenotypeCoding
{
    // Probabilities that were computed can overshoot by a rounding error.
    public const double Slack = 1e-4;
    private const float NoCall = float.PositiveInfinity;

    /// <summary>Most files have one character for a call.</summary>
    private readonly float[] _bySymbol;
    private readonly double _low;
    private readonly double _high;
    private readonly double _missing;
    private readonly string? _missingWord;
    private readonly Dictionary<string, float>.AlternateLookup<ReadOnlySpan<char>> _letters;

    private GenotypeCoding(string name, double low, double high, Dictionary<string, float>? letters, ReadingHints? hints)
    {
        (Name, _low, _high, IsLetters) = (name, low, high, letters is not null);
        (_missing, _missingWord) = (hints?.MissingCode ?? double.NaN, hints?.Missing);
        _letters = (letters ?? []).GetAlternateLookup<ReadOnlySpan<char>>();
        _bySymbol = [.. Enumerable.Range(0, 128).Select(symbol => TryParse([(char)symbol], '.', out var value) ? value : NoCall)];
    }

    public string Name { get; }

    public bool IsLetters { get; }

    /// <summary>The two letters, unless they are the generic A and B.</summary>
    public Alleles? Alleles { get; private init; }

    /// <param name="name">One of <see cref="ReadingHints.Codings"/>.</param>
    public static GenotypeCoding Numeric(string name, ReadingHints? hints = null)
    {
        var codes = Array.ConvertAll(name.Split('/'), code => double.Parse(code, CultureInfo.InvariantCulture));
        return new GenotypeCoding(name, codes[0], codes[^1], null, hints);
    }

    /// <summary>A and B, with H or AB for a heterozygote.</summary>
    public static GenotypeCoding Generic(bool hasHeterozygotes, ReadingHints hints) =>
        new(hasHeterozygotes ? "A/H/B" : "A/B", 0, 0, LettersOf(new Alleles("A", "B")), hints);

    public static GenotypeCoding Letters(Alleles alleles, ReadingHints hints) =>
        new($"{alleles.Low}/{alleles.High}".TrimEnd('/'), 0, 0, LettersOf(alleles), hints) { Alleles = alleles };

    /// <summary>Two numbers or words that name no alleles, alone or in pairs: 0/0, 0/1 and 1/1, or FALSE and TRUE.</summary>
    public static GenotypeCoding Unnamed(string name, string low, string high, ReadingHints hints) =>
        new(name, 0, 0, LettersOf(new Alleles(low, high)), hints);

    /// <summary>Any words or numbers, from the low homozygote to the high one, such as Col/Het/Ler or 0/2/1.</summary>
    public static GenotypeCoding Declared(string name, ReadingHints hints)
    {
        var words = name.Split('/');
        if (ReadingHints.Codings.Contains(name))
        {
            return Numeric(name, hints);
        }

        var isNamed = words is not (["A", "B"] or ["A", _, "B"]) && !words.Any(word => Cell.IsNumber(word));
        var calls = isNamed || words[0] == "A" ? LettersOf(new Alleles(words[0], words[^1])) : [];
        words.Index().ToList().ForEach(word => calls[word.Item] = (2f * word.Index / (words.Length - 1)) - 1);
        return new(name, 0, 0, calls, hints) { Alleles = isNamed ? new Alleles(words[0], words[^1]) : null };
    }

    public bool Knows(string letters) => _letters.ContainsKey(letters);

    /// <summary>NaN stays NaN; false means that the number lies outside the coding.</summary>
    public bool TryScale(double number, out float value)
    {
        number = number == _missing ? double.NaN : number;
        value = (float)Math.Clamp((((number - _low) * 2) / (_high - _low)) - 1, -1, 1);
        return !(number < _low - Slack || number > _high + Slack);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ReadOnlySpan<char> cell, char decimalMark, out float value) =>
        cell is [< (char)128 and var symbol] ? (value = _bySymbol[symbol]) != NoCall : TryParse(cell, decimalMark, out value);

    public InputException Refuse(ReadOnlySpan<char> cell, Place place) =>
        new(
            place,
            IsLetters
                ? $"{Wording.Quote(cell)} would be a third allele; the genotypes are coded {Name}. Mend it, or set data.missing to it, "
                    + "or data.coding to the calls in order, such as A/H/B, or to dna, protein or letters if loci have their own alleles"
                : $"{Wording.Quote(cell)} is not a genotype in the coding {Name}; mend it, "
                    + "or set data.coding or data.missing if it is no third allele"
        );

    private static Dictionary<string, float> LettersOf(Alleles alleles)
    {
        var (low, high) = alleles;
        (string Call, float Value)[] calls =
        [
            (low, -1),
            (high, 1),
            (low + low, -1),
            (high + high, 1),
            (low + high, 0),
            (high + low, 0),
            ("H", 0),
            .. from mark in "/|: "
            from first in new[] { (low, -0.5f), (high, 0.5f) }
            from second in new[] { (low, -0.5f), (high, 0.5f) }
            select ($"{first.Item1}{mark}{second.Item1}", first.Item2 + second.Item2),
            .. Sites.Alphabet.Ambiguities.Where(code => code.Value == low + high).Select(code => ($"{code.Key}", 0f)),
        ];
        var spelling = low.Equals(high, StringComparison.OrdinalIgnoreCase) ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        return calls.Where(call => call.Call.Length > 0).DistinctBy(call => call.Call, spelling).ToDictionary(spelling);
    }

    private static bool IsHalfCall(ReadOnlySpan<char> cell) => Cell.IsPair(cell) && cell.ContainsAny('.', '-');

    private bool TryParse(ReadOnlySpan<char> cell, char decimalMark, out float value)
    {
        if (IsLetters)
        {
            if (_letters.TryGetValue(cell, out value))
            {
                return true;
            }
        }
        else if (Cell.TryNumber(cell, decimalMark, out var number))
        {
            return TryScale(number, out value);
        }

        value = float.NaN;
        return Cell.IsNoCall(cell)
            || cell.Equals(_missingWord, StringComparison.OrdinalIgnoreCase)
            || (
                IsLetters
                && (IsHalfCall(cell) || (cell is "0" or "00" or "0/0" && char.IsAsciiLetterUpper(Name[0]) && Name != "FALSE/TRUE"))
            );
    }
}
