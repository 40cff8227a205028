namespace GenoPheno.Genetics.Reading.Text;

/// <summary>Files with no header, whose cells any white space divides, as PLINK's and vcftools' are.</summary>
internal static class Words
{
    /// <param name="least">The cells that a row must have.</param>
    public static IEnumerable<(string[] Cells, Place Place)> Rows(string path, int least, ReadingHints hints, Action<string> warn)
    {
        using var reader = new LineReader(TextSource.Of(path, TextDecoding.Detect(path, hints.Encoding, warn)));
        var rows = 0;
        while (reader.ReadLine() is { } line)
        {
            if (line.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries) is [not ("#" or "\u001A"), ..] cells)
            {
                DataLimits.Check(rows++, 0, reader.Place);
                yield return cells.Length >= least ? (cells, reader.Place) : throw Ragged(cells, least, reader.Place);
            }
        }

        if (rows == 0)
        {
            throw new InputException(new Place(path), "the file is empty");
        }
    }

    public static InputException Ragged(string[] cells, int expected, Place place) =>
        new(place, $"ragged row: it has {Wording.Count(cells.Length, "cell")}, and should have {expected:N0}");
}
