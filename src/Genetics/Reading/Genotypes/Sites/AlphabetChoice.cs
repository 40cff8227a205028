using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Genotypes.Sites;

/// <summary>Works out from a sample whether one pair of alleles serves a whole file, and if not, what its letters are.</summary>
internal static class AlphabetChoice
{
    /// <summary>Fewer calls than this outside the commonest pair are slips, and not other sites' alleles.</summary>
    private const double StrayShare = 0.01;

    /// <returns>Null where one coding serves the whole table.</returns>
    public static Alphabet? OfCalls(IReadOnlyList<(string Text, Place Place)> sample, ReadingContext context)
    {
        var calls = sample.CountBy(cell => cell.Text).Where(call => Cell.IsCall(call.Key) && !Cell.IsMissing(call.Key)).ToDictionary();
        var symbols = calls
            .Keys.Where(call => call.Length == 1 || !Cell.IsNoCall(call))
            .SelectMany(call => call.ToUpperInvariant())
            .ToHashSet();
        symbols.ExceptWith("/|: .-");

        // Among numbered alleles, a 0 that never pairs with another is no call.
        var pairs = calls.Keys.Where(call => Cell.IsPair(call) && call[0] != call[2]).ToList();
        var zeros =
            pairs.Count > 0 && !pairs.Exists(call => call.Contains('0')) ? calls.Keys.FirstOrDefault(call => call is ['0', _, '0']) : null;
        Alphabet Named(string name) =>
            new()
            {
                Name = name,
                Missing = context.Hints.Missing ?? zeros,
                AlsoAlleles = symbols.IsSupersetOf("ACGU") && !symbols.Contains('T') ? "U" : "",
            };
        if (context.Hints.Coding is { } declared)
        {
            return Alphabet.Names.Contains(declared) ? Named(declared) : null;
        }

        if (context.Trained?.Alphabet == Alphabet.FourWay)
        {
            return Named(Alphabet.FourWay);
        }

        if (calls.Count == 0 || calls.Keys.Any(Cell.IsWord) || 2 * calls.Values.Sum() < sample.Count(cell => !Cell.IsNoCall(cell.Text)))
        {
            return null;
        }

        var isDna = symbols.IsSubsetOf("ACGTRYSWKMIDNUH0") && symbols.Any(symbol => "ACGTRYSWKM".Contains(symbol));
        if (
            context.Trained is { HasOwnAlleles: true } trained
            && symbols.Any(char.IsAsciiLetter)
            && (trained.Alphabet is not null || isDna)
        )
        {
            return Named(trained.Alphabet ?? Alphabet.Dna);
        }

        var strays = LetterChoice.Unexplained(calls, context);
        return strays <= StrayShare * calls.Values.Sum() ? null
            : isDna && symbols.Count("ACGT".Contains) >= 2 && !symbols.IsSupersetOf("DH") ? Named(Alphabet.Dna)
            : calls.Keys.All(call => call.Length == 1) && symbols.Count >= 6 && !symbols.IsSubsetOf("ABCDHNUX") && !HasTwoEach(sample)
                ? Named(Alphabet.Protein)
            : !symbols.Contains('H')
            && (
                HasTwoEach(sample)
                || calls.Keys.All(call => Cell.IsPair(call) || Cell.IsNoCall(call))
                || calls.Keys.All(Alphabet.FourWay.Split('/').Contains)
            )
                ? Named(Alphabet.Letters)
            : null;
    }

    /// <returns>Null where one coding serves all the sites.</returns>
    public static Alphabet? OfSequences(IReadOnlyList<string> sample, ReadingContext context)
    {
        var counts = sample
            .SelectMany(sequence => sequence)
            .CountBy(symbol => symbol)
            .ToDictionary(count => $"{count.Key}", count => count.Value);
        var letters = counts.Where(count => Cell.IsAllele(count.Key) || count.Key == "*").ToDictionary();
        var name = context.Hints.Coding
            ?? context.Trained?.Alphabet
            ?? (
                2 * letters.Values.Sum() > counts.Values.Sum() && LetterChoice.Unexplained(letters, context) > 0 ? OfResidues(sample) : null
            );
        return name is not null && Alphabet.Names.Contains(name) ? ForSequences(name, context) : null;
    }

    public static Alphabet ForSequences(string name, ReadingContext context) =>
        new()
        {
            Name = name,
            AlsoAlleles = "U-",
            Missing = context.Hints.Missing,
        };

    /// <summary>R is arginine, unless every site that has it has only A and G besides, and so for the other letters.</summary>
    public static string? OfResidues(IReadOnlyList<string> sample)
    {
        var sites = sample
            .SelectMany(sequence => sequence.ToUpperInvariant().Index())
            .Where(site => site.Item is not ('N' or '-' or '?' or '.'))
            .Distinct()
            .GroupBy(site => site.Index, site => site.Item)
            .ToList();
        var isDna = sites.TrueForAll(site =>
            site.All("ACGTU".Contains)
            || (
                string.Concat(site.Select(symbol => Alphabet.Ambiguities.GetValueOrDefault(symbol, $"{symbol}"))) is var bases
                && bases.All("ACGT".Contains)
                && bases.Distinct().Count() == 2
            )
        );

        // B is no amino acid: among A, B and H, a third letter is a slip.
        var symbols = sites.SelectMany(site => site).ToHashSet();
        return isDna ? Alphabet.Dna
            : symbols.Contains('B') && symbols.Count <= 4 && !symbols.IsSupersetOf("ABCD") ? null
            : Alphabet.Protein;
    }

    /// <summary>Whether every column has at most two alleles, or every row.</summary>
    private static bool HasTwoEach(IReadOnlyList<(string Text, Place Place)> sample)
    {
        var calls = sample.Where(cell => !Cell.IsNoCall(cell.Text)).ToList();
        bool By(Func<Place, int> site) =>
            calls
                .GroupBy(cell => site(cell.Place))
                .All(cells => cells.SelectMany(cell => cell.Text).Where(char.IsAsciiLetterOrDigit).Distinct().Count() <= 2);
        return By(place => place.Column) || By(place => place.Line);
    }
}
