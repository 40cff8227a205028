using GenoPheno.Genetics.Reading.Genotypes.Formats;
using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Tells which columns of a table hold genotypes. A stray trait among them would leak the answer into the model.</summary>
/// <param name="others">Columns that are known to hold something else.</param>
/// <param name="holdsTraits">Whether the table is the phenotypes' too.</param>
internal sealed class LocusColumns(TableShape shape, IReadOnlyCollection<int> others, bool holdsTraits)
{
    /// <summary>Fewer columns of small numbers than this may well be an assay's scores and flags.</summary>
    private const int Several = 5;
    private const int HighestPloidy = 8;

    private readonly List<int> _candidates = [.. shape.ValueColumns.Except(others)];

    private int[]? Declared => shape.Table.Hints.Loci is { } names ? [.. names.SelectMany(Named).Distinct().Order()] : null;

    /// <summary>The column that holds each individual's whole genotype, as a sequence or as mutations, if one does.</summary>
    /// <param name="expectsThem">Whether a model was trained on such a column.</param>
    public int? Variants(bool expectsThem, Action<string> warn)
    {
        if (Declared is { } declared)
        {
            return declared is [var one] && shape.Contents[one] >= ColumnContent.Sequences ? one : null;
        }

        var unclaimed = shape.Columns.Except(others).Where(column => shape.Contents[column] >= ColumnContent.Sequences).ToList();
        var sequences = unclaimed.FindAll(column => shape.Contents[column] != ColumnContent.Text && (column != shape.IdColumn || ColumnNames.IsSequence(shape.NameOf(column)) || IsAlone));
        var varying = sequences.FindAll(column => shape.Sampled(column).Distinct().Skip(1).Any());
        sequences = varying.Count > 0 || shape.Body.Skip(1).Any() && !expectsThem ? varying : sequences;
        if (sequences.Count == 0)
        {
            return IsAlone || expectsThem ? OneOf(unclaimed.FindAll(HoldsMutations), warn) : null;
        }

        // An assay may spell its sequences out, a column to a site; a panel may give each marker's flanks.
        var isSpeltOut = sequences.Exists(column => shape.Sampled(column).First().Length == CallLike.Count());
        var isPanel = !IsAlone && !isSpeltOut && !expectsThem;
        return !isPanel ? OneOf(sequences, warn)
            : holdsTraits && CallLike.Count() < 2 * Several && sequences.Exists(IsNamedSequence) ? OneOf(sequences, warn)
            : !sequences.Exists(IsNamedSequence) || (shape.IdColumn is { } id && ColumnNames.IsLocus(shape.NameOf(id))) ? null
            : throw new InputException(
                shape.Table.Start,
                $"the genotypes may be the sequences in {Wording.Quote(shape.NameOf(sequences[0]))}, or the calls in "
                    + $"{Wording.List(CallLike.Select(shape.NameOf))}; set data.loci to the right columns"
            );
    }

    /// <summary>The columns that have a genotype in each cell.</summary>
    public int[] Calls()
    {
        if (Declared is { } declared)
        {
            return declared;
        }

        int Holding(ColumnContent content) => _candidates.Count(column => shape.Contents[column] == content);
        var (numbers, letters, fractions) = (Holding(ColumnContent.Calls), Holding(ColumnContent.Letters), Holding(ColumnContent.Fractions));
        RequireKnownWords(numbers + letters + fractions);
        var (dosages, isImputed) = (Dosages(numbers + letters + fractions), fractions > numbers + letters);
        var (first, last) = (_candidates.FindIndex(IsCalls), _candidates.FindLastIndex(IsCalls));
        var stem = first >= 0 && shape.HasHeader ? ColumnNames.Stem(shape.NameOf(_candidates[first])) : null;

        // A column that stands among the loci and is named like them is one, whatever has got into its cells.
        bool IsAmongLoci(int column) =>
            stem is not null && column > _candidates[first] && column < _candidates[last] && ColumnNames.Stem(shape.NameOf(column)) == stem
            && ColumnNames.Stem(shape.NameOf(_candidates[last])) == stem;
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
            column > 0 && shape.NameOf(column) is [.., '_', 'H', 'E', 'T'] name && shape.NameOf(column - 1).StartsWith(name[..^3], StringComparison.Ordinal);
        return [.. _candidates.Where(column => IsLocus(column) && !IsDominance(column))];
    }

    /// <summary>For loci in columns: without those whose headings say that they are something else.</summary>
    public int[] WithoutOutcomes(int[] columns) =>
        shape.HasHeader && Declared is null ? Array.FindAll(columns, column => !ColumnNames.IsOutcome(shape.NameOf(column))) : columns;

    /// <summary>Refuses a plain word at either end of a run of numbered loci, which may be a locus or a trait of 0 and 1.</summary>
    public void RequireAlike(int[] columns)
    {
        bool IsWord(int column) => !shape.NameOf(column).Any(char.IsAsciiDigit);
        var ends = columns.TakeWhile(IsWord).Union(columns.Reverse().TakeWhile(IsWord)).ToList();
        var numbered = columns.Except(ends).ToList();
        ends.RemoveAll(column => shape.Contents[column] == ColumnContent.Empty);
        if (Declared is null && ends.Count > 0 && numbered.Count >= Math.Max(Several, 2 * ends.Count) && !numbered.Exists(IsWord))
        {
            throw new InputException(
                shape.PlaceOf(ends[0]),
                $"{Wording.List(ends.Select(column => Wording.Quote(shape.NameOf(column))))} may be loci, but their names are unlike the others'; "
                    + $"set data.loci to {Wording.Printable($"{shape.NameOf(numbered[0])}..{shape.NameOf(numbered[^1])}")} if they are not, "
                    + $"or to {Wording.Printable($"{shape.NameOf(columns[0])}..{shape.NameOf(columns[^1])}")} if they are"
            );
        }
    }

    /// <summary>The columns that would pass for loci.</summary>
    private IEnumerable<int> CallLike =>
        _candidates.Where(column =>
            (IsCalls(column) || (shape.Contents[column] == ColumnContent.Fractions && !holdsTraits && ColumnNames.Stem(shape.NameOf(column)) is not null))
            && !ColumnNames.IsOutcome(shape.NameOf(column))
        );

    /// <summary>Whether those are so few, and so differently named, that they are rather an assay's flags.</summary>
    private bool IsAlone =>
        CallLike.Take(Several).Select(column => ColumnNames.Stem(shape.NameOf(column))).ToList() is { Count: < Several } stems
        && stems.OfType<string>().CountBy(stem => stem).All(stem => stem.Value == 1);

    private bool IsCalls(int column) => shape.Contents[column] is ColumnContent.Calls or ColumnContent.Letters;

    private bool IsNamedSequence(int column) => ColumnNames.IsSequence(shape.NameOf(column));

    private bool MostlyWhole(int column) => 2 * shape.Sampled(column).Count(cell => cell.Length > 2) < shape.Body.Count();

    // Under its own heading, a notation that cannot be read is an error, and no reason to take a stray flag for the only locus.
    private bool HoldsMutations(int column)
    {
        var (isNamed, flags) = (ColumnNames.IsMutation(shape.NameOf(column)), CallLike.Take(2).Count());
        var areLists = 2 * shape.Sampled(column).Count(cell => Mutations.Parse(cell) is [_, ..]) >= shape.Sampled(column).Count(cell => Mutations.Parse(cell) is not []);
        var isBare = flags == 0 && !shape.Contents.Skip(Several).Contains(ColumnContent.Fractions);
        return isNamed ? areLists || (holdsTraits && flags < 2) : areLists && isBare && shape.Sampled(column).Any(cell => Mutations.Parse(cell) is [_, ..]);
    }

    /// <summary>Many columns of the same few words, such as Col and Ler, are the loci, and the few numbers beside them are not.</summary>
    private void RequireKnownWords(int plainLoci)
    {
        var worded = _candidates.FindAll(column => shape.Contents[column] == ColumnContent.Text && !shape.Sampled(column).Distinct().Skip(Several).Any());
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

    /// <summary>Columns of numbers above 2 are loci where they are the rule, or are named like the loci, or the user's coding has them.</summary>
    private HashSet<int> Dosages(int plainLoci)
    {
        var small = _candidates.FindAll(column =>
            shape.Contents[column] == ColumnContent.Numbers
            && shape.Sampled(column).All(cell => Cell.IsNoCall(cell) || Cell.AsNumber(cell) is var value && (value is >= 0 and <= HighestPloidy || value == shape.Table.Hints.MissingCode))
        );
        if (small.Count == 0)
        {
            return [];
        }

        var stem = _candidates.Where(IsCalls).Concat(small).Select(column => ColumnNames.Stem(shape.NameOf(column))).CountBy(each => each ?? "").MaxBy(count => count.Value);
        var alike = small.FindAll(column => stem is { Key.Length: > 0, Value: >= Several } && ColumnNames.Stem(shape.NameOf(column)) == stem.Key);
        bool IsWhole(int column) => shape.Sampled(column).All(cell => cell.Length == 1 || !Cell.IsNumber(cell) || double.IsInteger(Cell.AsNumber(cell)));
        var isRule = shape.Table.Hints.Coding is "1/2/3" or "0/1/2/3/4" or Sites.Alphabet.FourWay || (small.Count >= Several && (!holdsTraits || plainLoci == 0));
        return alike.Count > 0 ? [.. alike.Where(column => alike.Count > plainLoci || IsWhole(column))]
            : isRule && (shape.Table.Hints.Coding is not null || 3 * small.Count > plainLoci) && (stem.Key.Length == 0 || stem.Value < Several) ? [.. small.Where(IsWhole)]
            : [];
    }

    // DiMSum gives each variant's bases and its amino acids.
    private int? OneOf(List<int> columns, Action<string> warn)
    {
        var proteins = columns.FindAll(column => shape.NameOf(column).Split('_', ' ', '.').Any(word => word.ToUpperInvariant() is "AA" or "PRO" or "PROTEIN"));
        var named = proteins.Count > 0 ? proteins : columns.FindAll(column => IsNamedSequence(column) || ColumnNames.IsMutation(shape.NameOf(column)));
        if (columns.Count < 2)
        {
            return columns.Cast<int?>().FirstOrDefault();
        }

        var doubt = $"the genotypes may be in any of {Wording.List(columns.Select(column => Wording.Quote(shape.NameOf(column))))}";
        warn(
            named is [var one]
                ? $"{shape.Table.Path}: {doubt}; reading {Wording.Quote(shape.NameOf(one))}, unless data.loci names another"
                : throw new InputException(shape.Table.Start, $"{doubt}; set data.loci to one")
        );
        return named[0];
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
