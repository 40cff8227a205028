using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading;

/// <summary>
/// Loci that are known to matter: a plain list for all environments, or a table with a row for each environment and locus.
/// </summary>
public sealed class CausalLoci
{
    public const string SnpList = "SNP_list.txt";

    /// <summary>The rows that end a chromosome in the SNP list of the yeast panel (Nguyen Ba et al. 2022), by their Index.</summary>
    private static readonly int[] PanelEnds =
    [
        995,
        4731,
        5290,
        9326,
        11186,
        12475,
        16407,
        18046,
        20125,
        23100,
        26340,
        30651,
        33597,
        35397,
        39687,
        41609,
    ];

    private readonly string _path;
    private readonly IReadOnlyList<string> _loci;
    private readonly NameIndex _names;
    private readonly List<(string? Environment, Func<int> Locus)> _entries = [];

    /// <param name="loci">The names of the genotypes' loci.</param>
    public CausalLoci(string path, IReadOnlyList<string> loci, ReadingHints hints, Action<string> warn)
    {
        (_path, _loci, _names) = (path, loci, new NameIndex(loci));
        var table = new Table(path, hints, warn);
        var headings = new NameIndex(table.Sample[0].Cells);
        var (environment, snpIndex) = (headings.Find("environment") ?? headings.Find("trait"), headings.Find("snp_index"));
        var named = table
            .Sample[0]
            .Cells.Index()
            .Where(cell => ColumnNames.IsLocus(cell.Item))
            .Select(cell => (int?)cell.Index)
            .FirstOrDefault();
        if ((snpIndex ?? named ?? (table.Width == 1 ? 0 : default(int?))) is not { } column)
        {
            throw new InputException(
                table.Start,
                "causal loci are a list with one on each line, or a table with the columns Environment and either SNP_index or locus"
            );
        }

        var ends = snpIndex is null ? null : ChromosomeEnds(hints, warn);
        var isNumbered = false;
        foreach (var row in table.Rows(snpIndex is null && named is null ? 0 : 1))
        {
            // An entry is looked up only if its environment is used.
            var (cell, place) = (row[column].ToString(), row.Place with { Column = column + 1 });
            _entries.Add(
                (environment is { } index ? row[index].ToString() : null, () =>
                    ends is null ? Named(cell, place) : Indexed(cell, place, ends)
                )
            );
            isNumbered |= ends is null && _names.Find(cell) is null && int.TryParse(cell, out _);
        }

        if (_entries.Count == 0)
        {
            throw new InputException(table.Start, "it lists no loci");
        }

        if (isNumbered)
        {
            warn($"{path}: numbers are taken as positions among the genotypes' loci, counted from 0");
        }
    }

    /// <summary>The loci that are causal in any of the environments, in genome order.</summary>
    public int[] In(IEnumerable<string> environments) => [.. environments.SelectMany(In).Distinct().Order()];

    private IEnumerable<int> In(string environment) =>
        _entries.FindAll(entry => entry.Environment?.Equals(environment, StringComparison.OrdinalIgnoreCase) ?? true) is [_, ..] entries
            ? entries.Select(entry => entry.Locus())
            : throw new InputException(
                new Place(_path),
                $"no causal loci for {Wording.Quote(environment)}; {Wording.Suggest(environment, _entries.Select(entry => entry.Environment!).Distinct())}"
            );

    private int Named(string cell, Place place) =>
        _names.Find(cell)
        ?? (
            int.TryParse(cell, out var position) && position >= 0 && position < _loci.Count
                ? position
                : throw new InputException(
                    place,
                    $"the genotypes have no locus {Wording.Quote(cell)}; theirs are named like {Wording.Quote(_loci[0])}"
                )
        );

    // SNP_index counts the rows of the SNP list, and so the END rows too, which the genotypes do not have.
    private int Indexed(string cell, Place place, int[] ends)
    {
        if (!int.TryParse(cell, out var index) || index < 0 || ends.Contains(index))
        {
            throw new InputException(place, $"{Wording.Quote(cell)} is not the Index of a SNP in {SnpList}");
        }

        var position = index - ends.Count(end => end < index);
        return position < _loci.Count
            ? position
            : throw new InputException(place, $"SNP_index {index} is locus {position + 1:N0}, and the genotypes have {_loci.Count:N0}");
    }

    private int[] ChromosomeEnds(ReadingHints hints, Action<string> warn)
    {
        var beside = Path.Combine(Path.GetDirectoryName(_path) ?? "", SnpList);
        if (File.Exists(beside))
        {
            return
            [
                .. new Table(beside, hints, warn)
                    .Rows(1)
                    .Select((row, index) => row.ToArray().Contains("END") ? index : -1)
                    .Where(index => index >= 0),
            ];
        }

        if (_loci.Count != PanelEnds[^1] + 1 - PanelEnds.Length)
        {
            warn($"{_path}: with no {SnpList} beside it, SNP_index is taken to count the END rows of the yeast panel's");
        }

        return PanelEnds;
    }
}
