using GenoPheno.Genetics.Reading.Genotypes.Sites;
using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>A VCF file. The reference allele is -1 and the alternative 1, so a heterozygote is 0.</summary>
internal sealed class VcfSource : GenotypeSource
{
    private const int Chromosome = 0,
        Position = 1,
        Id = 2,
        Reference = 3,
        Alternative = 4,
        FieldNames = 8,
        FirstSample = 9;
    private const int SampledValues = 400_000;

    private readonly TextSource _text;
    private readonly TrainedSites? _trained;
    private readonly SiteCoder _coder;

    /// <summary>Null where calls are read.</summary>
    private readonly GenotypeCoding? _dosages;

    private VcfSource(string path, ReadingContext context, Action<string> warn)
    {
        _text = TextSource.Of(path, TextDecoding.Detect(path, context.Hints.Encoding, warn));
        (_trained, _coder) = (context.Trained, new SiteCoder(path, context.Trained, warn));
        using var reader = OpenAtHeader();
        var ids = new UniqueNames("id");
        reader.ToArray().Skip(FirstSample).ToList().ForEach(id => ids.Add(id, reader.Place));
        ColumnNames =
            ids.Names.Count > 0
                ? ids.Names
                : throw new InputException(reader.Place, "the VCF has no samples, or its columns are not separated by tabs");

        var fields = Records().Select(record => record[FieldNames].ToString().Split(':')).FirstOrDefault() ?? [];
        if (fields.Contains("DS") && fields.Contains("GT") && context.Hints.Coding is null)
        {
            warn($"{path}: reading the calls in GT; to read the dosages in DS, set data.coding to 0/1/2, or 0/1 if haploid");
        }
        else if (fields.Contains("DS"))
        {
            var sample = Records().SelectMany(Dosages).Take(SampledValues).ToList();
            var isDiploid = sample.Exists(cell => cell.Value > 1);
            var usual = context.UsualCoding?.Replace("DS, ", "", StringComparison.Ordinal);
            var name =
                usual is "0/1/2/3/4" ? usual
                : isDiploid || usual is "0/1/2" || (context.ExpectsHeterozygotes && usual != "0/1") ? "0/1/2"
                : "0/1";
            _dosages = CodingChoice.Fixed(name, context with { Hints = new ReadingHints { Coding = context.Hints.Coding } });
            if (!isDiploid && context.Hints.Coding is null)
            {
                warn($"{path}: no dosage is above 1, and they are read as {name}; set data.coding to 0/1/2 if diploid, or 0/1 if haploid");
            }
        }
    }

    public override string Format => "VCF";

    public override string Coding => _dosages is null ? "GT" : $"DS, {_dosages.Name}";

    public override bool RowsAreLoci => true;

    public override IReadOnlyList<string> ColumnNames { get; }

    public static GenotypeSource? Open(string path, ReadingContext context, Action<string> warn)
    {
        if (Workbook.IsOne(path))
        {
            return null;
        }

        using var lines = new LineReader(TextSource.Of(path, TextDecoding.Detect(path, context.Hints.Encoding, _ => { })));
        var line = lines.ReadLine();
        while (
            line is not null && !StartsLikeOne(line) && (line.StartsWith("##", StringComparison.Ordinal) || string.IsNullOrWhiteSpace(line))
        )
        {
            line = lines.ReadLine();
        }

        return StartsLikeOne(line) ? new VcfSource(path, context, warn) : null;
    }

    public override void Read(GenotypeRowHandler handle)
    {
        var (values, names) = (new float[ColumnNames.Count], new SiteNames(_trained));
        foreach (var record in Records())
        {
            var (reference, alternatives) = (
                record[Reference].ToString().ToUpperInvariant(),
                record[Alternative].ToString().ToUpperInvariant()
            );
            var site = names.Of(record[Id].ToString(), record[Chromosome].ToString(), record[Position].ToString(), reference, alternatives);
            string[] alleles = [reference, .. alternatives.Split(',').Select(allele => allele.Trim('.'))];

            // A model's site need not have had the first two alleles.
            var mayDiffer = _dosages is null && _trained?.LociOf(site) is [var known, ..] && (known.IsIndicator || alleles.Length > 2);
            if (!mayDiffer && TryTwoAlleles(record, values))
            {
                handle(site, new Storage.Alleles(alleles[0], alleles[1]), values, record.Place);
            }
            else
            {
                ReadAnyAlleles(record, site, alleles, handle);
            }
        }

        _coder.Report();
    }

    private static bool StartsLikeOne(string? line) =>
        line?.TrimStart() is { } text
        && (
            text.StartsWith("##fileformat=VCF", StringComparison.OrdinalIgnoreCase)
            || text.StartsWith("#CHROM\tPOS\tID\tREF", StringComparison.OrdinalIgnoreCase)
        );

    private bool TryTwoAlleles(RowReader record, float[] values)
    {
        var field = FieldIndex(record, _dosages is null ? "GT" : "DS");
        for (var i = 0; i < values.Length; i++)
        {
            var cell = Field(record[FirstSample + i], field);
            if (!(_dosages?.TryRead(cell, '.', out values[i]) ?? VcfCall.TryRead(cell, out values[i])))
            {
                return _dosages is null ? false : throw _dosages.Refuse(cell, record.Place with { Column = FirstSample + i + 1 });
            }
        }

        return true;
    }

    /// <summary>Only the alleles that are called count, so that a site with two is one locus, whichever they are.</summary>
    private void ReadAnyAlleles(RowReader record, string site, string[] alleles, GenotypeRowHandler handle)
    {
        var field = FieldIndex(record, "GT");
        var calls = new int[ColumnNames.Count][];
        for (var i = 0; i < calls.Length; i++)
        {
            calls[i] = VcfCall.Copies(
                Field(record[FirstSample + i], field).ToString(),
                alleles,
                record.Place with
                {
                    Column = FirstSample + i + 1,
                }
            );
        }

        var called = calls.SelectMany(call => call).ToHashSet();
        foreach (
            var locus in _coder.LociOf(
                site,
                [.. (called.Count < 2 ? called.Append(0) : called).Distinct().Order().Select(index => alleles[index])]
            )
        )
        {
            var values = Array.ConvertAll(calls, call =>
                call.Length == 0 ? float.NaN : call.Average(index => locus.ValueOf(alleles[index]))
            );
            handle(locus.Name, locus.Alleles, values, record.Place);
        }
    }

    /// <summary>Empty where a sample's last fields are left off, as the format allows.</summary>
    private static ReadOnlySpan<char> Field(ReadOnlySpan<char> sample, int index)
    {
        foreach (var range in sample.Split(':'))
        {
            if (index-- == 0)
            {
                return sample[range];
            }
        }

        return [];
    }

    private static int FieldIndex(RowReader record, string name) =>
        Array.IndexOf(record[FieldNames].ToString().Split(':'), name) is >= 0 and var index
            ? index
            : throw new InputException(record.Place, $"the record has no {name}; genotypes are read from GT or DS, the same throughout");

    private static List<(double Value, Place Place)> Dosages(RowReader record)
    {
        var field = FieldIndex(record, "DS");
        return
        [
            .. Enumerable
                .Range(FirstSample, record.Count - FirstSample)
                .Select(column => (Cell.TryNumber(Field(record[column], field), '.', out var value) ? value : 0, record.Place)),
        ];
    }

    private RowReader OpenAtHeader()
    {
        var reader = new RowReader(_text, '\t', quotes: false);
        try
        {
            while (reader.MoveNext())
            {
                if (!reader[0].StartsWith("##"))
                {
                    return reader[0].StartsWith("#CHROM", StringComparison.OrdinalIgnoreCase)
                        ? reader
                        : throw new InputException(reader.Place, "expected the line that starts with #CHROM");
                }
            }

            throw new InputException(reader.Place, "the VCF ends before its #CHROM line");
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    private IEnumerable<RowReader> Records()
    {
        using var reader = OpenAtHeader();
        for (var width = reader.Count; reader.MoveNext();)
        {
            yield return reader.Count == width
                ? reader
                : throw new InputException(
                    reader.Place,
                    $"ragged row: it has {Wording.Count(reader.Count, "cell")}, and the header has {width:N0}"
                );
        }
    }
}
