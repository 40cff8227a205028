using System.Text;
using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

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

    private readonly string _path;
    private readonly Encoding _encoding;

    /// <summary>Null where calls are read.</summary>
    private readonly GenotypeCoding? _dosages;

    public VcfSource(string path, Encoding encoding, ReadingContext context, Action<string> warn)
    {
        (_path, _encoding) = (path, encoding);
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
            _dosages = GenotypeCoding.Numeric(context.Hints.Coding ?? (isDiploid ? "0/1/2" : "0/1"));
            if (!isDiploid && context.Hints.Coding is null)
            {
                warn($"{path}: no dosage is above 1, so they are read as haploid; set data.coding to 0/1/2 if they are diploid");
            }
        }
    }

    public override string Format => "VCF";

    public override string Coding => _dosages is null ? "GT" : $"DS, {_dosages.Name}";

    public override bool RowsAreLoci => true;

    public override IReadOnlyList<string> ColumnNames { get; }

    public static bool StartsLikeOne(string? line) =>
        line?.TrimStart() is { } text
        && (
            text.StartsWith("##fileformat=VCF", StringComparison.OrdinalIgnoreCase)
            || text.StartsWith("#CHROM\tPOS\tID\tREF", StringComparison.OrdinalIgnoreCase)
        );

    public override void Read(GenotypeRowHandler handle)
    {
        var values = new float[ColumnNames.Count];
        foreach (var record in Records())
        {
            var field = FieldIndex(record, _dosages is null ? "GT" : "DS");
            for (var i = 0; i < values.Length; i++)
            {
                var cell = Field(record[FirstSample + i], field);
                if (!(_dosages?.TryRead(cell, '.', out values[i]) ?? TryCall(cell, out values[i])))
                {
                    var place = record.Place with { Column = FirstSample + i + 1 };
                    throw _dosages?.Refuse(cell, place)
                        ?? new InputException(
                            place,
                            cell.ContainsAnyInRange('2', '9')
                                ? $"{Wording.Quote(cell)} calls a third allele; keep the sites with two, as `bcftools view -m2 -M2` does"
                                : $"{Wording.Quote(cell)} is not a call such as 0, 0/1 or ./."
                        );
                }
            }

            var alternative = record[Alternative].ToString().Split(',')[0].Trim('.');
            var name = record[Id] is "." ? $"{record[Chromosome]}:{record[Position]}" : record[Id].ToString();
            handle(
                name,
                new Alleles(record[Reference].ToString().ToUpperInvariant(), alternative.ToUpperInvariant()),
                values,
                record.Place
            );
        }
    }

    private static bool TryCall(ReadOnlySpan<char> call, out float value)
    {
        var (alternatives, isMissing) = (0, call.IsEmpty);
        value = float.NaN;
        for (var i = 0; i < call.Length; i++)
        {
            if (i % 2 == 0 ? call[i] is not ('0' or '1' or '.') : call[i] is not ('/' or '|') || i == call.Length - 1)
            {
                return false;
            }

            alternatives += call[i] == '1' ? 1 : 0;
            isMissing |= call[i] == '.';
        }

        value = isMissing ? float.NaN : (4f * alternatives / (call.Length + 1)) - 1;
        return true;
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
        var reader = new RowReader(_path, _encoding, '\t', quotes: false);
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
