using GenoPheno.Genetics.Reading.Text;
using static GenoPheno.Genetics.Reading.Genotypes.GenotypeCoding;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Works out a file's coding from a sample of its calls.</summary>
internal static class CodingChoice
{
    /// <summary>So many dosages would hardly all lie below 1.</summary>
    private const int ManyDosages = 5000;

    private static string Choices => string.Join(", ", ReadingHints.Codings);

    public static GenotypeCoding OfCells(
        IEnumerable<(string Text, Place Place)> sample,
        char decimalMark,
        ReadingContext context,
        Action<string> warn
    )
    {
        if (context.Hints.Coding is { } declared && !ReadingHints.Codings.Contains(declared))
        {
            return Declared(declared, context.Hints);
        }

        var (numbers, letters, first) = (new List<(double, Place)>(), new Dictionary<string, int>(), default(Place?));
        foreach (var (text, place) in sample.Where(cell => !Cell.IsMissing(cell.Text) && cell.Text != context.Hints.MissingWord))
        {
            if (Cell.TryNumber(text, decimalMark, out var number))
            {
                numbers.Add((number, place));
            }
            else if (Cell.IsCall(text))
            {
                (letters[text], first) = (letters.GetValueOrDefault(text) + 1, first ?? place);
            }
        }

        return
            letters.Where(call => !Cell.IsNoCall(call.Key)).Sum(call => call.Value) > numbers.Count
            || (numbers.Count == 0 && first is not null)
            ? LetterChoice.Of(letters, context, first!.Value, warn)
            : OfNumbers(numbers, context, warn);
    }

    public static GenotypeCoding OfNumbers(List<(double Value, Place Place)> sample, ReadingContext context, Action<string> warn)
    {
        var missing = context.Hints.MissingCode;
        sample = sample.FindAll(cell => cell.Value != missing);
        var name = context.Hints.Coding ?? AsInTraining(sample, context, warn) ?? Judge(sample, context, warn);
        return ReadingHints.Codings.Contains(name)
            ? Numeric(name, context.Hints)
            : throw new InputException($"data.coding is {Wording.Quote(name)}; for this file it must be one of {Choices}");
    }

    /// <summary>For a format that has a coding of its own, which only the user overrules.</summary>
    public static GenotypeCoding Fixed(string name, ReadingContext context) => Declared(context.Hints.Coding ?? name, context.Hints);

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

        var (areCalls, areHalves) = (
            sample.TrueForAll(cell => double.IsInteger(cell.Value)),
            sample.TrueForAll(cell => cell.Value is 0 or 0.5 or 1)
        );
        if (!fits)
        {
            return areCalls && context.ExpectsHeterozygotes
                ? throw new InputException(
                    sample[0].Place,
                    "it has only 0 and 1, and the training data had heterozygotes; set data.coding to 0/1/2 if 1 is one, or else to 0/1"
                )
                : null;
        }

        if (!areHalves && sample.Count >= ManyDosages)
        {
            throw new InputException(
                sample[0].Place,
                $"its values lie from 0 to 1, and the training data were coded {usual!.Name}; set data.coding to that, "
                    + "or to 0/1 for probabilities"
            );
        }

        // Nothing but 0, 0.5 and 1 is a coding of its own, while other fractions are low dosages.
        var impliesHeterozygotes = sample.Exists(cell => usual!.TryScale(cell.Value, out var value) && value == 0);
        var chosen = !areHalves || (areCalls && (context.ExpectsHeterozygotes || !impliesHeterozygotes)) ? usual!.Name : "0/1";
        warn(
            $"{sample[0].Place.File}: its values fit both 0/1 and {usual!.Name}, and are read as {chosen}; set data.coding if that is wrong"
        );
        return chosen;
    }

    /// <summary>A value that is far rarer than its coding would make it is not trusted.</summary>
    private static string Judge(List<(double Value, Place Place)> sample, ReadingContext context, Action<string> warn)
    {
        int Count(Func<double, bool> test) => sample.Count(cell => test(cell.Value));
        var (below, above) = (Count(value => value is < -Slack and >= -1 - Slack), Count(value => value is > 1 + Slack and <= 2 + Slack));
        var (nearZero, nearOne) = (Count(value => Math.Abs(value) < 0.5), Count(value => value is >= 0.5 and <= 1 + Slack));
        InputException Ambiguous(Func<double, bool> test, string meanings)
        {
            var (value, place) = sample.First(cell => test(cell.Value));
            return new InputException(
                place,
                $"the genotype {value} may be {meanings}; set data.missing, or data.coding to one of {Choices}"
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

        var (threes, fours) = (Count(value => value is > 2.5 and <= 3.5), Count(value => value is > 3.5 and <= 4 + Slack));
        if (threes > 0 && fours > 0 && 50 * (threes + fours) > sample.Count)
        {
            return nearZero > 0 && HasGradedLoci(sample)
                ? "0/1/2/3/4"
                : throw Ambiguous(
                    value => value > 3.5,
                    $"a tetraploid's dosage, a base, or a call of a four-way cross ({Sites.Alphabet.FourWay})"
                );
        }

        // With no 0 at all, 1 and 2 are no counts of an allele, unless the training data say that heterozygotes may be among them.
        var expectedHomozygotes = (double)nearOne * nearOne / (4.0 * sample.Count);
        return nearZero == 0 && 5 * Count(value => value == 3) > nearOne ? "1/2/3"
            : nearZero == 0 && !context.ExpectsHeterozygotes && 5 * nearOne > above && Count(value => value is 1 or 2) == sample.Count
                ? "1/2"
            : nearZero == 0 ? throw Ambiguous(value => value > 1, "the second of two alleles or a count of alleles")
            : above < expectedHomozygotes / 5 ? throw Ambiguous(value => value > 1, "a count of alleles or a third allele among 0 and 1")
            : nearZero < expectedHomozygotes / 5
                ? throw Ambiguous(value => Math.Abs(value) < 0.5, "a count of alleles or a missing call among 1 and 2")
            : "0/1/2";
    }

    /// <summary>Bases that are numbered 1 to 4 show only two of those at a locus, be that a row or a column.</summary>
    private static bool HasGradedLoci(List<(double Value, Place Place)> sample)
    {
        bool By(Func<Place, int> locus) =>
            sample
                .Where(cell => cell.Value > 0)
                .GroupBy(cell => locus(cell.Place), cell => cell.Value)
                .Any(values => values.Distinct().Count() > 2);
        return By(place => place.Column) && By(place => place.Line);
    }
}
