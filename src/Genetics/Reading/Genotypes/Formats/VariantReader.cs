using GenoPheno.Genetics.Reading.Genotypes.Sites;
using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>A table's column of sequences, with a character for each site, or of mutations.</summary>
internal static class VariantReader
{
    private const int SampledSites = 2000;

    private delegate ReadOnlySpan<char> Speller(ReadOnlySpan<char> cell, Place place);

    public static GenotypeSource Open(TableShape shape, int column, ReadingContext context, Action<string> warn)
    {
        var (heading, pattern) = (Wording.Quote(shape.NameOf(column)), context.Trained?.Pattern);
        var coder = new SiteCoder(shape.Table.Path, context.Trained, warn) { IsSequence = true };
        var dropsConstantSites = context.Trained is null && !context.IsPart;
        if (shape.Contents[column] == ColumnContent.Text && shape.Sampled(column).Any(cell => cell is "WT" || cell.Any(char.IsAsciiDigit)))
        {
            var mutations = new MutationReader(shape, column, context, warn);
            var residues = AlphabetChoice.ForSequences(
                Alphabet.Names.FirstOrDefault(name => name == context.Hints.Coding)
                    ?? context.Trained?.Alphabet
                    ?? (mutations.IsDna ? Alphabet.Dna : Alphabet.Protein),
                context
            );
            var rows = Rows(shape, column, mutations.Reference.Count, residues, (cell, place) => mutations.Sequence(cell, place));
            return new SitesInColumns($"mutations in {heading}", residues.Name, Names(mutations.Reference.Count, context), rows, coder)
            {
                DropsConstantSites = dropsConstantSites,
                Reference = mutations.Reference,
            };
        }

        var length = shape.Sampled(column).CountBy(cell => cell.Length).MaxBy(count => count.Value).Key;
        if (
            pattern is not null
            && (pattern.IsWhole && context.Hints.Reference is null ? length != pattern.Sites.Count : length < pattern.Sites.Count)
        )
        {
            throw new InputException(
                shape.PlaceOf(column),
                $"its sequences have {length:N0} sites, and the training data's had {pattern.Sites.Count:N0}"
            );
        }

        var (format, sample) = (
            $"sequence strings in {heading}",
            shape.Body.Select(row => (row.Line, Text: row.Cells[column][..Math.Min(SampledSites, row.Cells[column].Length)])).ToList()
        );
        if (AlphabetChoice.OfSequences(sample.ConvertAll(row => row.Text), context) is { } alphabet)
        {
            return new SitesInColumns(
                format,
                alphabet.Name,
                Names(length, context),
                Rows(shape, column, length, alphabet, (cell, _) => cell),
                coder
            )
            {
                DropsConstantSites = dropsConstantSites,
            };
        }

        var symbols = sample.SelectMany(row => row.Text.Select(symbol => ($"{symbol}", new Place(shape.Table.Path, row.Line, column + 1))));
        return new TwoLetters(format, shape, column, length, CodingChoice.OfCells(symbols, '.', context, warn));
    }

    // A model of two-letter sequences knows its loci by number.
    private static string[] Names(int length, ReadingContext context) =>
        context.Trained is { Alphabet: null }
            ? GenotypeManifest.NumberedLoci(length)
            : [.. Enumerable.Range(0, length).Select(SequencePattern.SiteName)];

    private static IEnumerable<CallRow> Rows(TableShape shape, int column, int length, Alphabet alphabet, Speller spell)
    {
        var calls = new Call[length];
        foreach (var row in shape.Table.Rows(shape.HeaderRows))
        {
            var place = row.Place with { Column = column + 1 };
            var sequence = Fitted(spell(row[column], place), length, row.Place);
            for (var i = 0; i < length; i++)
            {
                calls[i] = alphabet.Read(sequence.Slice(i, 1), place);
            }

            yield return new CallRow(IdOf(shape, row), calls, row.Place);
        }
    }

    private static string? IdOf(TableShape shape, RowReader row) => shape.IdColumn is { } id ? row[id].ToString() : null;

    private static ReadOnlySpan<char> Fitted(ReadOnlySpan<char> sequence, int length, Place place) =>
        sequence.Length == length
            ? sequence
            : throw new InputException(place, $"ragged row: the sequence has {sequence.Length:N0} loci, and the others have {length:N0}");

    /// <summary>Sequences in which one coding serves every site.</summary>
    private sealed class TwoLetters(string format, TableShape shape, int column, int length, GenotypeCoding coding) : GenotypeSource
    {
        public override string Format => format;

        public override string Coding => coding.Name;

        public override bool RowsAreLoci => false;

        public override IReadOnlyList<string>? ColumnNames => null;

        public override Alleles? CommonAlleles => coding.Alleles;

        public override void Read(GenotypeRowHandler handle)
        {
            var values = new float[length];
            foreach (var row in shape.Table.Rows(shape.HeaderRows))
            {
                var sequence = Fitted(row[column], length, row.Place);
                for (var i = 0; i < values.Length; i++)
                {
                    if (!coding.TryRead(sequence.Slice(i, 1), '.', out values[i]))
                    {
                        throw coding.Refuse(sequence.Slice(i, 1), row.Place with { Column = column + 1 });
                    }
                }

                handle(IdOf(shape, row), null, values, row.Place);
            }
        }
    }
}
