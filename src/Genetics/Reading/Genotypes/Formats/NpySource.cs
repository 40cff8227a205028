namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>
/// A NumPy array, [individuals, loci], whose first column may hold ids. It is streamed in the order in which it is stored.
/// </summary>
internal sealed class NpySource : GenotypeSource
{
    private const int SampledValues = 400_000;

    private readonly string _path;
    private readonly NpyHeader _header;
    private readonly bool _hasIds;
    private readonly GenotypeCoding _coding;

    public NpySource(string path, ReadingContext context, Action<string> warn)
    {
        (_path, _header) = (path, NpyHeader.Read(path));
        var isTransposed = context.Hints.Layout == ReadingHints.LociInRows;
        var (individuals, loci) = isTransposed ? (_header.Columns, _header.Rows) : (_header.Rows, _header.Columns);
        DataLimits.Check(individuals, loci - 1, new Place(path));
        if (individuals == 0 || loci == 0)
        {
            throw new InputException(new Place(path), "the array is empty");
        }

        RowsAreLoci = isTransposed != _header.IsColumnMajor;
        var sample = Runs().Take((int)Math.Max(8, SampledValues / RunLength)).Select(run => run.ToArray()).ToList();
        var firstColumn = RowsAreLoci ? sample[0] : [.. sample.Select(run => run[0])];
        _hasIds = loci > 1 && HoldsIds(firstColumn, context.Hints.GenotypeIds);
        if (_hasIds && RowsAreLoci)
        {
            var ids = new UniqueNames("id");
            firstColumn.Index().ToList().ForEach(id => ids.Add(IdOf(id.Item, PlaceOf(0, id.Index)), PlaceOf(0, id.Index)));
            ColumnNames = ids.Names;
        }

        var calls = sample
            .Index()
            .Skip(SkippedRuns)
            .SelectMany(run => run.Item.Index().Skip(SkippedValues).Select(cell => (cell.Item, PlaceOf(run.Index, cell.Index))));
        _coding = CodingChoice.OfNumbers([.. calls.Where(cell => !double.IsNaN(cell.Item))], context, warn);
    }

    public override string Format => "NumPy array";

    public override string Coding => _coding.Name;

    public override bool RowsAreLoci { get; }

    public override bool CanBeStacked => !_header.IsColumnMajor;

    public override IReadOnlyList<string>? ColumnNames { get; }

    private int RunLength => (int)(_header.IsColumnMajor ? _header.Rows : _header.Columns);

    private int SkippedRuns => _hasIds && RowsAreLoci ? 1 : 0;

    private int SkippedValues => _hasIds && !RowsAreLoci ? 1 : 0;

    public override void Read(GenotypeRowHandler handle)
    {
        var (skipped, values) = (SkippedValues, new float[RunLength - SkippedValues]);
        foreach (var (index, run) in Runs().Index().Skip(SkippedRuns))
        {
            for (var i = 0; i < values.Length; i++)
            {
                if (!_coding.TryScale(run[i + skipped], out values[i]))
                {
                    throw _coding.Refuse($"{run[i + skipped]}", PlaceOf(index, i + skipped));
                }
            }

            handle(skipped > 0 ? IdOf(run[0], PlaceOf(index, 0)) : null, null, values, PlaceOf(index, 0));
        }
    }

    private static string IdOf(double id, Place place) =>
        double.IsInteger(id) && Math.Abs(id) < 1L << 53
            ? $"{(long)id}"
            : throw new InputException(
                place,
                $"the id {id} is not a whole number of up to 15 digits; set data.genotype_ids: none if the first column is a locus"
            );

    private bool HoldsIds(double[] column, string? hint) =>
        hint switch
        {
            null => column.All(double.IsInteger) && column.Any(value => value > 3) && 2 * column.Distinct().Count() > column.Length,
            ReadingHints.NoIds => false,
            "1" => true,
            _ => throw new InputException(
                new Place(_path),
                "an array's ids can only be its first column; set data.genotype_ids to 1 or none"
            ),
        };

    /// <summary>An array's rows stand in for lines.</summary>
    private Place PlaceOf(int run, int index) => _header.IsColumnMajor ? new(_path, index + 1, run + 1) : new(_path, run + 1, index + 1);

    /// <summary>The rows, or for Fortran's order the columns. The same array is yielded for each.</summary>
    private IEnumerable<double[]> Runs()
    {
        using var file = new RecordReader(_path, _header.Offset);
        var (bytes, values) = (new byte[RunLength * _header.Size], new double[RunLength]);
        for (var run = 0; run < (_header.IsColumnMajor ? _header.Columns : _header.Rows); run++)
        {
            file.Fill(bytes, PlaceOf(run, 0), "the array that its header describes");
            _header.Decode(bytes, values);
            yield return values;
        }

        file.RequireEnd("the array that its header describes");
    }
}
