using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;
using static GenoPheno.Genetics.Reading.Genotypes.GenotypeCoding;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Works out a file's coding from a sample of its calls.</summary>
internal static class CodingChoice
{
    public static GenotypeCoding OfCells(
        IEnumerable<(string Text, Place Place)> sample,
        char decimalMark,
        ReadingContext context,
        Action<string> warn
    )
    {
        var (numbers, letters) = (new List<(double, Place)>(), new List<string>());
        foreach (var (text, place) in sample.Where(cell => !Cell.IsMissing(cell.Text)))
        {
            if (Cell.TryNumber(text, decimalMark, out var number))
            {
                numbers.Add((number, place));
            }
            else if (Cell.IsAllele(text) && text.ToUpperInvariant() is not ("N" or "NN"))
            {
                letters.Add(text);
            }
        }

        return letters.Count > numbers.Count ? OfLetters(letters, context.UsualAlleles) : OfNumbers(numbers, context, warn);
    }

    public static GenotypeCoding OfNumbers(List<(double Value, Place Place)> sample, ReadingContext context, Action<string> warn)
    {
        var missing = context.Hints.MissingCode;
        sample = sample.FindAll(cell => cell.Value != missing);
        return Numeric(context.Hints.Coding ?? AsInTraining(sample, context, warn) ?? Judge(sample, warn), missing);
    }

    /// <returns>Null where the file has to speak for itself.</returns>
    private static string? AsInTraining(List<(double Value, Place Place)> sample, ReadingContext context, Action<string> warn)
    {
        var usual = ReadingHints.Codings.Contains(context.UsualCoding) ? Numeric(context.UsualCoding!) : null;
        var fits = usual is not null && sample.TrueForAll(cell => usual.TryScale(cell.Value, out _));

        // All that the codings disagree on is a file of nothing but 0 to 1.
        if (usual?.Name == "0/1" || sample.Count == 0 || sample.Exists(cell => cell.Value is < -Slack or > 1 + Slack))
        {
            return fits ? usual!.Name : null;
        }

        var areCalls = sample.TrueForAll(cell => double.IsInteger(cell.Value));
        if (!fits)
        {
            return areCalls && context.ExpectsHeterozygotes
                ? throw new InputException(
                    sample[0].Place,
                    "it has only 0 and 1, and the training data had heterozygotes; set data.coding to 0/1/2 if 1 is one, or else to 0/1"
                )
                : null;
        }

        var impliesHeterozygotes = sample.Exists(cell => usual!.TryScale(cell.Value, out var value) && value == 0);
        var chosen = areCalls && (context.ExpectsHeterozygotes || !impliesHeterozygotes) ? usual!.Name : "0/1";
        warn(
            $"{sample[0].Place.File}: its values fit both 0/1 and {usual!.Name}, and are read as {chosen}; set data.coding if that is wrong"
        );
        return chosen;
    }

    /// <summary>A value that is far rarer than its coding would make it is not trusted.</summary>
    private static string Judge(List<(double Value, Place Place)> sample, Action<string> warn)
    {
        int Count(Func<double, bool> test) => sample.Count(cell => test(cell.Value));
        var (below, above) = (Count(value => value is < -Slack and >= -1 - Slack), Count(value => value is > 1 + Slack and <= 2 + Slack));
        var (nearZero, nearOne) = (Count(value => Math.Abs(value) < 0.5), Count(value => value is >= 0.5 and <= 1 + Slack));
        InputException Ambiguous(Func<double, bool> test, string meanings)
        {
            var (value, place) = sample.First(cell => test(cell.Value));
            return new InputException(
                place,
                $"the genotype {value} may be {meanings}; set data.missing, or data.coding to one of {string.Join(", ", ReadingHints.Codings)}"
            );
        }

        if (below > above)
        {
            var doubt = Ambiguous(value => value < 0, "an allele or a missing call among 0 and 1");
            if (2 * below < Math.Min(nearZero, nearOne))
            {
                warn(5 * below < Math.Min(nearZero, nearOne) ? throw doubt : $"{doubt.Message}; meanwhile it is read as an allele");
            }

            return "-1/1";
        }

        if (above == 0)
        {
            return "0/1";
        }

        var expectedHomozygotes = (double)nearOne * nearOne / (4.0 * sample.Count);
        return nearZero == 0 && 5 * Count(value => value == 3) > nearOne ? "1/2/3"
            : nearZero == 0 ? throw Ambiguous(value => value > 1, "the second of two alleles or a count of alleles")
            : above < expectedHomozygotes / 5 ? throw Ambiguous(value => value > 1, "a count of alleles or a third allele among 0 and 1")
            : "0/1/2";
    }

    /// <summary>The two commonest letters are the alleles, in alphabetical order. H, or one letter of each, is a heterozygote.</summary>
    private static GenotypeCoding OfLetters(List<string> sample, Alleles? usual)
    {
        static List<T> ByFrequency<T>(IEnumerable<T> items)
            where T : notnull => [.. items.CountBy(item => item).OrderByDescending(count => count.Value).Select(count => count.Key)];

        if (usual is not null && ByFrequency(sample).Take(2).All(Letters(usual).Knows))
        {
            return Letters(usual);
        }

        // Letter case means nothing, except in Mendel's notation: AA, Aa and aa.
        if (sample.SelectMany(call => call).Distinct().Order().ToList() is [var upper, var lower] && char.ToUpperInvariant(lower) == upper)
        {
            return Letters(new Alleles($"{upper}", $"{lower}"));
        }

        sample = sample.ConvertAll(call => call.ToUpperInvariant());
        var calls = ByFrequency(sample);
        if (calls.Take(2).All(Generic(hasHeterozygotes: true).Knows))
        {
            return Generic(calls.Exists(call => call is "H" or "AB" or "BA"));
        }

        // CC and CB spell out both copies, while BY and RM are names.
        var isDiploid =
            calls.Take(2).All(call => call.Length == 2)
            && calls.Take(2).Any(call => call[0] == call[1])
            && calls.Take(2).SelectMany(call => call).Distinct().Count() <= 2;
        var alleles = isDiploid
            ? ByFrequency(sample.SelectMany(call => call)).ConvertAll(letter => $"{letter}")
            : calls.FindAll(call => call != "H");
        var pair = alleles.Take(2).Order(StringComparer.Ordinal).ToList();
        return Letters(new Alleles(pair[0], pair.ElementAtOrDefault(1) ?? ""));
    }
}
