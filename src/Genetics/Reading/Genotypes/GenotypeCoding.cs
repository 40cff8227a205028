using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Maps a source's numbers or letters to the scale from -1 to 1.</summary>
internal sealed class GenotypeCoding
{
    // Probabilities that were computed can overshoot by a rounding error.
    private const double Slack = 1e-4;

    private readonly double _low;
    private readonly double _high;
    private readonly Dictionary<string, float>.AlternateLookup<ReadOnlySpan<char>> _letters;

    private GenotypeCoding(string name, double low, double high, Dictionary<string, float>? letters = null)
    {
        (Name, _low, _high, IsLetters) = (name, low, high, letters is not null);
        _letters = new Dictionary<string, float>(letters ?? [], StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
    }

    public string Name { get; }

    public bool IsLetters { get; }

    /// <summary>The two letters, unless they are the generic A and B.</summary>
    public Alleles? Alleles { get; private init; }

    /// <param name="name">One of <see cref="ReadingHints.Codings"/>.</param>
    public static GenotypeCoding Numeric(string name) => name switch
    {
        "0/1" => new(name, 0, 1),
        "-1/1" => new(name, -1, 1),
        "0/1/2" => new(name, 0, 2),
        _ => new(name, 1, 2),
    };

    /// <summary>Judges the coding from a sample of numbers. One that is far rarer than its coding would make it is not trusted.</summary>
    public static GenotypeCoding OfNumbers(IReadOnlyList<(double Value, Place Place)> sample, string? declared)
    {
        if (declared is not null)
        {
            return Numeric(declared);
        }

        int Count(Func<double, bool> test) => sample.Count(cell => test(cell.Value));
        var (below, above) = (Count(value => value is < -Slack and >= -1 - Slack), Count(value => value is > 1 + Slack and <= 2 + Slack));
        var (nearZero, nearOne) = (Count(value => Math.Abs(value) < 0.5), Count(value => value is >= 0.5 and <= 1 + Slack));
        InputException Ambiguous(Func<double, bool> test, string meanings)
        {
            var (value, place) = sample.First(cell => test(cell.Value));
            return new InputException(place, $"the genotype {value} may be {meanings}; mend it, or set data.coding to one of {string.Join(", ", ReadingHints.Codings)}");
        }

        if (below > above)
        {
            return 5 * below < Math.Min(nearZero, nearOne) ? throw Ambiguous(value => value < 0, "an allele or a missing call among 0 and 1") : Numeric("-1/1");
        }

        if (above == 0)
        {
            return Numeric("0/1");
        }

        var expectedHomozygotes = (double)nearOne * nearOne / (4.0 * sample.Count);
        return nearZero == 0 ? throw Ambiguous(value => value > 1, "the second of two alleles or a count of alleles")
            : above < expectedHomozygotes / 5 ? throw Ambiguous(value => value > 1, "a count of alleles or a third allele among 0 and 1")
            : Numeric("0/1/2");
    }

    /// <summary>The two commonest letters are the alleles, in alphabetical order, and H is a heterozygote.</summary>
    public static GenotypeCoding OfLetters(IEnumerable<string> sample)
    {
        var common = sample.Select(letter => letter.ToUpperInvariant()).Where(letter => letter != "N").CountBy(letter => letter)
            .OrderByDescending(count => count.Value).Select(count => count.Key).ToList();
        var generic = new Dictionary<string, float> { ["A"] = -1, ["AA"] = -1, ["H"] = 0, ["AB"] = 0, ["BA"] = 0, ["B"] = 1, ["BB"] = 1 };
        if (common.Take(2).All(generic.ContainsKey))
        {
            return new GenotypeCoding(common.Any(letter => generic.GetValueOrDefault(letter, 1) == 0) ? "A/H/B" : "A/B", 0, 0, generic);
        }

        var homozygous = common.Where(letter => letter != "H").ToList();
        var pair = (homozygous.Count > 1 ? homozygous : common).Take(2).Order(StringComparer.Ordinal).ToList();
        var alleles = new Alleles(pair[0], pair.Count > 1 ? pair[1] : "");
        var letters = new Dictionary<string, float> { ["H"] = 0, [alleles.Low] = -1 };
        if (pair.Count > 1)
        {
            letters[alleles.High] = 1;
        }

        return new GenotypeCoding(string.Join('/', pair), 0, 0, letters) { Alleles = alleles };
    }

    /// <summary>NaN stays NaN; false means that the number lies outside the coding.</summary>
    public bool TryScale(double number, out float value)
    {
        value = (float)Math.Clamp((((number - _low) * 2) / (_high - _low)) - 1, -1, 1);
        return !(number < _low - Slack || number > _high + Slack);
    }

    public bool TryRead(ReadOnlySpan<char> cell, char decimalMark, out float value)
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
        return Cell.IsMissing(cell) || cell is "N" or "n" or "NN";
    }

    public InputException Refuse(ReadOnlySpan<char> cell, Place place) => new(
        place,
        IsLetters
            ? $"{Wording.Quote(cell)} would be a third allele; the genotypes are coded {Name}"
            : $"{Wording.Quote(cell)} is not a genotype in the coding {Name}; mend it, or set data.coding if it is no third allele");
}
