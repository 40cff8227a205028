using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;
using static GenoPheno.Genetics.Reading.Genotypes.GenotypeCoding;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>
/// Works out the one pair of alleles that a file spells its calls with. The two commonest letters are the alleles, in alphabetical
/// order. H, or one letter of each, is a heterozygote.
/// </summary>
internal static class LetterChoice
{
    /// <summary>A cross has about as many of one homozygote as of the other. These bound what is plainly more and less.</summary>
    private const double Alike = 0.6;
    private const double Rare = 0.3;

    /// <param name="calls">How often the sample has each.</param>
    public static GenotypeCoding Of(Dictionary<string, int> calls, ReadingContext context, Place place, Action<string> warn)
    {
        var (coding, doubtful, share) = Choose(calls, context);
        if (doubtful is null || share < Rare)
        {
            return coding;
        }

        var doubt = $"{Wording.Quote(doubtful)} may be a parent's allele or a missing call";
        warn(
            share >= Alike
                ? $"{place.File}: {doubt}; being as common as the other, it is read as an allele. Set data.missing to {doubtful} if "
                    + "it is not"
                : throw new InputException(place, $"{doubt}; set data.coding to {coding.Name}, or data.missing to {doubtful}")
        );
        return coding;
    }

    /// <summary>How many of the calls the best pair of alleles cannot account for.</summary>
    public static int Unexplained(Dictionary<string, int> calls, ReadingContext context)
    {
        var coding = Choose(calls, context).Coding;
        return calls.Where(call => !coding.TryRead(call.Key, '.', out _)).Sum(call => call.Value);
    }

    /// <returns>Also a word for no call that may be the second allele, and how common it is beside the first.</returns>
    private static (GenotypeCoding Coding, string? Doubtful, double Share) Choose(Dictionary<string, int> counts, ReadingContext context)
    {
        var hints = context.Hints;
        var written = counts.Where(call => call.Key != hints.MissingWord).ToList();
        var (sure, usual) = (written.FindAll(call => !Cell.IsNoCall(call.Key)), Usual(context));
        if (usual is not null && Commonest(sure).Take(2).All(usual.Knows))
        {
            return (usual, null, 0);
        }

        if (Special(sure, hints) is { } special)
        {
            return (special, null, 0);
        }

        var calls = Commonest(sure.Select(call => KeyValuePair.Create(Plain(call.Key), call.Value)));

        // CC and CB spell out both copies, while BY and RM are names.
        var isDiploid =
            calls.Take(2).All(call => call.Length == 2)
            && calls.Take(2).Any(call => call[0] == call[1])
            && calls.Take(2).SelectMany(call => call).Distinct().Count() <= 2;
        var alleles = isDiploid
            ? Commonest(sure.SelectMany(call => Plain(call.Key).Select(letter => KeyValuePair.Create($"{letter}", call.Value))))
            : calls.FindAll(call => call != "H");
        int CountOf(string allele) =>
            written.Where(call => Plain(call.Key) == (isDiploid ? allele + allele : allele)).Sum(call => call.Value);

        // Beside one allele alone, N or U may be the other parent's.
        var doubtful = alleles.Count == 1 && CountOf(alleles[0]) > 0 ? ((string[])["N", "U"]).MaxBy(CountOf) : null;
        var share = doubtful is null ? 0 : (double)CountOf(doubtful) / CountOf(alleles[0]);
        if (share >= Rare || (doubtful == "U" && share > 0 && !calls.Contains("H")))
        {
            alleles.Add(doubtful!);
        }

        // Beside A and H, a common C is the other parent; but beside A and B, or a rare one, it is something else.
        var generic = Generic(calls.Exists(call => call is "H" or "AB" or "BA"), hints);
        var isGeneric =
            calls.Take(2).All(generic.Knows)
            && (
                alleles.Count < 2
                || isDiploid
                || (alleles.Contains("A") && alleles.Contains("B"))
                || CountOf(alleles[1]) < Rare * CountOf(alleles[0])
            )
            && !(alleles.Count == 2 && !alleles.TrueForAll(generic.Knows) && (isDiploid || alleles[1] == doubtful));
        var pair = alleles.Take(2).Order(StringComparer.Ordinal).ToList();
        return (isGeneric ? generic : Letters(new Alleles(pair[0], pair.ElementAtOrDefault(1) ?? ""), hints), doubtful, share);
    }

    private static GenotypeCoding? Usual(ReadingContext context) =>
        context.UsualAlleles is { } alleles
            ? (
                context.UsualCoding?.Count(mark => mark == '/') == 2
                    ? Declared(context.UsualCoding, context.Hints)
                    : Letters(alleles, context.Hints)
            )
        : context.UsualCoding is "A/B" or "A/H/B" ? Generic(context.UsualCoding == "A/H/B", context.Hints)
        : null;

    private static GenotypeCoding? Special(List<KeyValuePair<string, int>> calls, ReadingHints hints)
    {
        var (first, symbols) = (
            Commonest(calls).FirstOrDefault(),
            calls.SelectMany(call => call.Key).Where(char.IsAsciiLetterOrDigit).Distinct().Order().ToList()
        );
        return first switch
        {
            null => Generic(hasHeterozygotes: false, hints),
            _ when Cell.IsWord(first) => Unnamed("FALSE/TRUE", "FALSE", "TRUE", hints),
            [>= '0' and <= '9', ..] when symbols is ['1', '2'] => Unnamed("pairs of 1 and 2", "1", "2", hints),
            [>= '0' and <= '9', ..] => Unnamed("pairs of 0 and 1", "0", "1", hints),

            // Letter case means nothing, except in Mendel's notation: AA, Aa and aa.
            _ when symbols is [var upper, var lower] && char.ToUpperInvariant(lower) == upper => Letters(
                new Alleles($"{upper}", $"{lower}"),
                hints
            ),
            _ => null,
        };
    }

    private static string Plain(string call) => (Cell.IsPair(call) ? $"{call[0]}{call[2]}" : call).ToUpperInvariant();

    private static List<string> Commonest(IEnumerable<KeyValuePair<string, int>> counts) =>
        [
            .. counts
                .AggregateBy(count => count.Key, 0, (sum, count) => sum + count.Value)
                .OrderByDescending(count => count.Value)
                .Select(count => count.Key),
        ];
}
