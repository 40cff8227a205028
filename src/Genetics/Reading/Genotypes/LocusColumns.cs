using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Tells which columns of a table hold genotypes. A stray trait among them would leak the answer into the model.</summary>
/// <param name="others">Columns that are known to hold something else.</param>
/// <param name="holdsTraits">Whether the table is the phenotypes' too.</param>
internal sealed class LocusColumns(TableShape shape, IReadOnlyCollection<int> others, bool holdsTraits)
{
    /// <summary>Fewer columns of small numbers than this may well be an assay's scores and flags.</summary>
    public const int Several = 5;

    private const int HighestPloidy = 8;

    private readonly List<int> _candidates = [.. shape.ValueColumns.Except(others)];

    /// <summary>Those that the user named, if any.</summary>
    public int[]? Declared => shape.Table.Hints.Loci is { } names ? [.. names.SelectMany(Named).Distinct().Order()] : null;

    /// <summary>The columns that have a genotype in each cell.</summary>
    public int[] Calls()
    {
        if (Declared is { } declared)
        {
            return declared;
        }

        int Holding(ColumnContent content) => _candidates.Count(column => shape.Contents[column] == content);
        var (numbers, letters, fractions) = (
            Holding(ColumnContent.Calls),
            Holding(ColumnContent.Letters),
            Holding(ColumnContent.Fractions)
        );
        RequireKnownWords(numbers + letters + fractions);
        var (dosages, isImputed) = (Dosages(numbers + letters + fractions), fractions > numbers + letters);
        var (first, last) = (_candidates.Find(IsCalls), _candidates.FindLast(IsCalls));
        var stem = shape.HasHeader && StemOf(first) == StemOf(last) ? StemOf(first) : null;

        // A column that stands among the loci and is named like them is one, whatever has got into its cells.
        bool IsAmongLoci(int column) => stem is not null && column > first && column < last && StemOf(column) == stem;
        bool IsLocus(int column) =>
            shape.Contents[column] switch
            {
                ColumnContent.Empty => true,
                ColumnContent.Calls when letters > numbers && shape.HasHeader => IsAmongLoci(column),
                ColumnContent.Letters when numbers + fractions + dosages.Count > letters && shape.HasHeader => IsAmongLoci(column),
                ColumnContent.Calls or ColumnContent.Letters => true,
                ColumnContent.Fractions when isImputed || dosages.Count > 0 && !holdsTraits => true,
                ColumnContent.Fractions when !holdsTraits && (shape.Table.Hints.Coding is not null || MostlyWhole(column)) => true,
                _ => dosages.Contains(column) || IsAmongLoci(column) || (!shape.HasHeader && !holdsTraits),
            };

        // PLINK's --recode AD follows m1_A with m1_HET.
        bool IsDominance(int column) =>
            column > 0
            && shape.NameOf(column) is [.., '_', 'H', 'E', 'T'] name
            && shape.NameOf(column - 1).StartsWith(name[..^3], StringComparison.Ordinal);
        return [.. _candidates.Where(column => IsLocus(column) && !IsDominance(column))];
    }

    /// <summary>For loci in columns: without those whose headings say that they are something else.</summary>
    public int[] WithoutOutcomes(int[] columns) =>
        shape.HasHeader && Declared is null ? Array.FindAll(columns, column => !ColumnNames.IsOutcome(shape.NameOf(column))) : columns;

    /// <summary>Refuses a plain word at either end of a run of numbered loci, which may be a locus or a trait of 0 and 1.</summary>
    public void RequireAlike(int[] columns)
    {
        bool IsWord(int column) => !shape.NameOf(column).Any(char.IsAsciiDigit);
        string Span(IReadOnlyList<int> run) => Wording.Printable($"{shape.NameOf(run[0])}..{shape.NameOf(run[^1])}");
        var ends = columns.TakeWhile(IsWord).Union(columns.Reverse().TakeWhile(IsWord)).ToList();
        var numbered = columns.Except(ends).ToList();
        ends.RemoveAll(column => shape.Contents[column] == ColumnContent.Empty);
        if (Declared is null && ends.Count > 0 && numbered.Count >= Math.Max(Several, 2 * ends.Count) && !numbered.Exists(IsWord))
        {
            throw new InputException(
                shape.PlaceOf(ends[0]),
                $"{Wording.List(ends.Select(column => Wording.Quote(shape.NameOf(column))))} may be loci, "
                    + "but their names are unlike the others'; "
                    + $"set data.loci to {Span(numbered)} if they are not, or to {Span(columns)} if they are"
            );
        }
    }

    private bool IsCalls(int column) => shape.Contents[column] is ColumnContent.Calls or ColumnContent.Letters;

    private string? StemOf(int column) => ColumnNames.Stem(shape.NameOf(column));

    private bool MostlyWhole(int column) => 2 * shape.Sampled(column).Count(cell => cell.Length > 2) < shape.Body.Count();

    /// <summary>Many columns of the same few words, such as Col and Ler, are the loci, and the few numbers beside them are not.</summary>
    private void RequireKnownWords(int plainLoci)
    {
        var worded = _candidates.FindAll(column =>
            shape.Contents[column] == ColumnContent.Text && !shape.Sampled(column).Distinct().Skip(Several).Any()
        );
        var words = worded.SelectMany(shape.Sampled).Where(cell => !Cell.IsNoCall(cell)).Distinct().Take(Several + 1).ToList();
        if (worded.Count >= Several && worded.Count > plainLoci && words.Count <= Several)
        {
            throw new InputException(
                shape.PlaceOf(worded[0]),
                $"the calls seem to be {Wording.List(words.Select(word => Wording.Quote(word)))}; set data.coding to them in order, "
                    + "such as Col/Het/Ler, or data.loci to other columns"
            );
        }
    }

    /// <summary>
    /// Columns of numbers above 2 are loci where they are named like the loci, or are the rule, or the user's coding has them.
    /// </summary>
    private HashSet<int> Dosages(int plainLoci)
    {
        var hints = shape.Table.Hints;
        IEnumerable<double> Numbers(int column) =>
            shape.Sampled(column).Select(cell => Cell.AsNumber(cell)).Where(value => !double.IsNaN(value) && value != hints.MissingCode);
        bool IsWhole(int column) => Numbers(column).All(double.IsInteger);
        var small = _candidates.FindAll(column =>
            shape.Contents[column] == ColumnContent.Numbers && Numbers(column).All(value => value is >= 0 and <= HighestPloidy)
        );
        if (small.Count == 0)
        {
            return [];
        }

        var stems = _candidates.Where(IsCalls).Concat(small).Select(StemOf).OfType<string>().CountBy(stem => stem);
        if (stems.DefaultIfEmpty().MaxBy(count => count.Value) is { Value: >= Several, Key: var usual })
        {
            var alike = small.FindAll(column => StemOf(column) == usual);
            return [.. alike.Where(column => alike.Count > plainLoci || IsWhole(column))];
        }

        var isDeclared = hints.Coding is "1/2/3" or "0/1/2/3/4" or Sites.Alphabet.FourWay;
        var isRule = small.Count >= Several && (holdsTraits ? plainLoci == 0 : 3 * small.Count > plainLoci);
        return isDeclared || isRule ? [.. small.Where(IsWhole)] : [];
    }

    private IEnumerable<int> Named(string name)
    {
        const string Key = "data.loci";
        if (shape.Headings?.Contains(name) == true || name.Split("..", StringSplitOptions.TrimEntries) is not [var from, var to])
        {
            return [shape.Named(name, Key)];
        }

        var (first, last) = (shape.Named(from, Key), shape.Named(to, Key));
        return first <= last
            ? Enumerable.Range(first, last - first + 1)
            : throw new InputException(shape.Table.Start, $"in {Key}, {Wording.Quote(from)} must come before {Wording.Quote(to)}");
    }
}
