using GenoPheno.Genetics.Reading.Genotypes.Formats;
using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Finds the column that holds each individual's whole genotype, as a sequence or as mutations, if a table has one.</summary>
/// <param name="others">Columns that are known to hold something else.</param>
/// <param name="holdsTraits">Whether the table is the phenotypes' too.</param>
internal sealed class VariantColumn(TableShape shape, IReadOnlyCollection<int> others, bool holdsTraits)
{
    private const int Several = LocusColumns.Several;

    /// <summary>The columns that would pass for loci.</summary>
    private List<int> Calls => field ??= [.. shape.ValueColumns.Except(others).Where(IsLikeLocus)];

    /// <summary>Whether those are so few, and so differently named, that they are rather an assay's flags.</summary>
    private bool HasOnlyFlags =>
        Calls.Count < Several
        && Calls.Select(shape.NameOf).Select(ColumnNames.Stem).OfType<string>().CountBy(stem => stem).All(stem => stem.Value == 1);

    /// <param name="isExpected">Whether a model was trained on such a column.</param>
    public int? Find(bool isExpected, Action<string> warn)
    {
        if (new LocusColumns(shape, others, holdsTraits).Declared is { } declared)
        {
            return declared is [var one] && shape.Contents[one] >= ColumnContent.Sequences ? one : null;
        }

        var strings = shape.Columns.Except(others).Where(column => shape.Contents[column] >= ColumnContent.Sequences).ToList();
        var sequences = strings.FindAll(column =>
            shape.Contents[column] != ColumnContent.Text && (column != shape.IdColumn || IsNamedSequence(column) || HasOnlyFlags)
        );

        // An assay may repeat the wild type in every row.
        var varying = sequences.FindAll(column => shape.Sampled(column).Distinct().Skip(1).Any());
        sequences = varying.Count > 0 || (shape.Body.Skip(1).Any() && !isExpected) ? varying : sequences;
        if (sequences.Count == 0)
        {
            return strings.Count > 0 && (isExpected || HasOnlyFlags) ? OneOf(strings.FindAll(HoldsMutations), warn) : null;
        }

        // An assay may spell its sequences out, a column to a site, while a panel may give each marker's flanks.
        var (isNamed, isSpeltOut) = (
            sequences.Exists(IsNamedSequence),
            sequences.Exists(column => shape.Sampled(column).First().Length == Calls.Count)
        );
        return isExpected || HasOnlyFlags || isSpeltOut || (isNamed && holdsTraits && Calls.Count < 2 * Several) ? OneOf(sequences, warn)
            : !isNamed || (shape.IdColumn is { } id && ColumnNames.IsLocus(shape.NameOf(id))) ? null
            : throw new InputException(
                shape.Table.Start,
                $"the genotypes may be the sequences in {Wording.Quote(shape.NameOf(sequences[0]))}, or the calls in "
                    + $"{Wording.List(Calls.Select(shape.NameOf))}; set data.loci to the right columns"
            );
    }

    private bool IsLikeLocus(int column) =>
        shape.Contents[column] switch
        {
            ColumnContent.Calls or ColumnContent.Letters => true,
            ColumnContent.Fractions => !holdsTraits && ColumnNames.Stem(shape.NameOf(column)) is not null,
            _ => false,
        } && !ColumnNames.IsOutcome(shape.NameOf(column));

    private bool IsNamedSequence(int column) => ColumnNames.IsSequence(shape.NameOf(column));

    // Under its own heading, a notation that cannot be read is an error, and no reason to take a stray flag for the only locus.
    private bool HoldsMutations(int column)
    {
        var mutants = shape.Sampled(column).Select(Mutations.Parse).Where(mutations => mutations is not []).ToList();
        var areLists = 2 * mutants.Count(mutations => mutations is not null) >= mutants.Count;
        return ColumnNames.IsMutation(shape.NameOf(column))
            ? areLists || (holdsTraits && Calls.Count < 2)
            : areLists && mutants.Count > 0 && Calls.Count == 0 && !shape.Contents.Skip(Several).Contains(ColumnContent.Fractions);
    }

    // DiMSum gives each variant's bases and its amino acids.
    private int? OneOf(List<int> columns, Action<string> warn)
    {
        if (columns.Count < 2)
        {
            return columns.Cast<int?>().FirstOrDefault();
        }

        bool IsProtein(int column) =>
            shape.NameOf(column).ToUpperInvariant().Split('_', ' ', '.').Any(word => word is "AA" or "PRO" or "PROTEIN");
        var named = columns.FindAll(
            columns.Exists(IsProtein) ? IsProtein : column => IsNamedSequence(column) || ColumnNames.IsMutation(shape.NameOf(column))
        );
        var doubt = $"the genotypes may be in any of {Wording.List(columns.Select(column => Wording.Quote(shape.NameOf(column))))}";
        if (named is not [var one])
        {
            throw new InputException(shape.Table.Start, $"{doubt}; set data.loci to one");
        }

        warn($"{shape.Table.Path}: {doubt}; reading {Wording.Quote(shape.NameOf(one))}, unless data.loci names another");
        return one;
    }
}
