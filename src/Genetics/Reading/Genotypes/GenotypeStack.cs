using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Joins the rows of several files into one matrix.</summary>
internal sealed class GenotypeStack(GenotypeSource first, GenotypeWriter? writer)
{
    /// <summary>Inbred lines have a few heterozygous calls too.</summary>
    private const double StrayShare = 0.03;

    private readonly UniqueNames _rowNames = new(first.RowsAreLoci ? "locus" : "id");
    private readonly List<Alleles> _alleles = [];
    private int _rows;
    private int _columns;
    private long _heterozygous;
    private float _firstCall = float.NaN;

    public bool Varies { get; private set; }

    public long Missing { get; private set; }

    public IReadOnlyList<string>? Ids => first.RowsAreLoci ? first.ColumnNames : RowNames;

    public IReadOnlyList<string>? Loci => first.RowsAreLoci ? RowNames : first.ColumnNames;

    private IReadOnlyList<string>? RowNames => _rowNames.Names.Count > 0 ? _rowNames.Names : null;

    public void Add(GenotypeSource source, string path)
    {
        var before = _rows;
        source.Read(AddRow);
        if (_rows == before)
        {
            throw new InputException(new Place(path), "the file holds no genotypes");
        }
    }

    public (GenotypeManifest Manifest, GenotypeLabels Labels) Describe()
    {
        var (individuals, loci) = Size(_rows);
        var alleles =
            first.CommonAlleles is { } common ? [.. Enumerable.Repeat(common, loci)]
            : _alleles.Count == loci ? _alleles
            : first.ColumnAlleles;
        return (
            new GenotypeManifest(individuals, Loci ?? GenotypeManifest.NumberedLoci(loci)) { Ids = Ids },
            new GenotypeLabels(first.Coding, alleles, HasHeterozygotes: _heterozygous > StrayShare * individuals * loci)
        );
    }

    private (int Individuals, int Loci) Size(int rows) => first.RowsAreLoci ? (_columns, rows) : (rows, _columns);

    private void AddRow(string? name, Alleles? alleles, ReadOnlySpan<float> values, Place place)
    {
        if (_rows > 0 && (values.Length != _columns || (name is null) != (RowNames is null)))
        {
            throw new InputException(
                place,
                $"the row has {values.Length:N0} genotypes and {(name is null ? "no" : "a")} name, unlike those of the first file"
            );
        }

        _columns = values.Length;
        var (individuals, loci) = Size(++_rows);
        DataLimits.Check(individuals, loci, place);
        if (name is not null)
        {
            _rowNames.Add(name, place);
        }

        if (alleles is not null)
        {
            _alleles.Add(alleles);
        }

        if (TensorPrimitives.IsNaNAny(values))
        {
            Missing += values.Count(float.NaN);
        }

        for (var i = 0; i < values.Length && !Varies; i++)
        {
            _firstCall = float.IsNaN(_firstCall) ? values[i] : _firstCall;
            Varies = Math.Abs(values[i] - _firstCall) > 0;
        }

        // Zero has two bit patterns, and counting integers is vectorised.
        _heterozygous += MemoryMarshal.Cast<float, int>(values).Count(0) + MemoryMarshal.Cast<float, int>(values).Count(int.MinValue);
        writer?.Add(values);
    }
}
