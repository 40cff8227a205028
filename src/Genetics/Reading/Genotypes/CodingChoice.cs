using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;
using static GenoPheno.Genetics.Reading.Genotypes.GenotypeCoding;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Works out a file's coding from a sample of its calls.</summary>
internal static class CodingChoice
{
    /// <summary>Fewer calls than this may lack a genotype by chance.</summary>
    private const int TellingSample = 200;

    public static GenotypeCoding OfCells(IEnumerable<(string Text, Place Place)> sample, char decimalMark, ReadingContext context, Action<string> warn)
    {
        var (numbers, letters) = (new List<(double, Place)>(), new List<string>());
        foreach (var (text, place) in sample.Where(cell => !Cell.IsMissing(cell.Text)))
        {
            if (Cell.TryNumber(text, decimalMark, out var number))
            {
                numbers.Add((number, place));
            }
            else if (Cell.IsAllele(text) && text.ToUpperInvariant() is not ("N" or "NN") and var call)
            {
                letters.Add(call);
            }
        }

        return letters.Count > numbers.Count ? OfLetters(letters, context.UsualAlleles) : OfNumbers(numbers, context, warn);
    }

    public static GenotypeCoding OfNumbers(List<(double Value, Place Place)> sample, ReadingContext context, Action<string> warn)
    {
        if (context.Hints.Coding is { } declared)
        {
            return Numeric(declared);
        }

        var usual = ReadingHints.Codings.Contains(context.UsualCoding) ? Numeric(context.UsualCoding!) : null;
        if (usual is null || !sample.TrueForAll(cell => usual.TryScale(cell.Value, out _)))
        {
            return Judge(sample);
        }

        // All that the codings disagree on is a file of nothing but 0 to 1.
        if (usual.Name == "0/1" || sample.Count == 0 || sample.Exists(cell => cell.Value is < -Slack or > 1 + Slack))
        {
            return usual;
        }

        var chosen = sample.Count < TellingSample ? usual : Numeric("0/1");
        warn($"{sample[0].Place.File}: its values fit both 0/1 and {usual.Name}, and are read as {chosen.Name}; set data.coding if that is wrong");
        return chosen;
    }

    /// <summary>A value that is far rarer than its coding would make it is not trusted.</summary>
    private static GenotypeCoding Judge(List<(double Value, Place Place)> sample)
    {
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
        return nearZero == 0 && 5 * Count(value => value == 3) > nearOne ? Numeric("1/2/3")
            : nearZero == 0 ? throw Ambiguous(value => value > 1, "the second of two alleles or a count of alleles")
            : above < expectedHomozygotes / 5 ? throw Ambiguous(value => value > 1, "a count of alleles or a third allele among 0 and 1")
            : Numeric("0/1/2");
    }

    /// <summary>The two commonest letters are the alleles, in alphabetical order. H, or one letter of each, is a heterozygote.</summary>
    private static GenotypeCoding OfLetters(List<string> sample, Alleles? usual)
    {
        static List<T> ByFrequency<T>(IEnumerable<T> items)
            where T : notnull => [.. items.CountBy(item => item).OrderByDescending(count => count.Value).Select(count => count.Key)];

        var calls = ByFrequency(sample);
        if (usual is not null && calls.Take(2).All(Letters(usual).Knows))
        {
            return Letters(usual);
        }

        if (calls.Take(2).All(Generic(hasHeterozygotes: true).Knows))
        {
            return Generic(calls.Exists(call => call is "H" or "AB" or "BA"));
        }

        // CC and CB spell out both copies, while BY and RM are names.
        var isDiploid = calls.Take(2).All(call => call.Length == 2) && calls.Take(2).Any(call => call[0] == call[1]) && calls.Take(2).SelectMany(call => call).Distinct().Count() <= 2;
        var alleles = isDiploid ? ByFrequency(sample.SelectMany(call => call)).ConvertAll(letter => $"{letter}") : calls.FindAll(call => call != "H");
        var pair = alleles.Take(2).Order(StringComparer.Ordinal).ToList();
        return Letters(new Alleles(pair[0], pair.ElementAtOrDefault(1) ?? ""));
    }
}
