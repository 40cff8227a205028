using System.Numerics;
using System.Runtime.InteropServices;

namespace GenoPheno.Genetics.Storage;

/// <summary>
/// Streams genotypes, a row at a time, into their one canonical form, so that the same cross gets the same hash
/// whichever way its source was laid out.
/// </summary>
internal sealed class GenotypeWriter : IDisposable
{
    private const int BlockValues = 1 << 23;

    private readonly StagedFolder _staged;
    private readonly string _rowsPath;
    private readonly FileStream _rows;
    private short[] _row = [];
    private float[] _padded = [];
    private int _columns;
    private bool _fractional;

    public GenotypeWriter(DatasetStore store)
    {
        _staged = new StagedFolder(store);
        _rowsPath = _staged.PathOf("rows");
        _rows = new FileStream(_rowsPath, FileMode.CreateNew, FileAccess.Write, FileShare.Read, 1 << 20);
    }

    public int Rows { get; private set; }

    /// <param name="values">In [-1, 1], or NaN where missing. Every row has the same length.</param>
    public void Add(ReadOnlySpan<float> values)
    {
        if (Rows++ == 0)
        {
            _columns = values.Length;
            _row = new short[(_columns + Vector<short>.Count - 1) & -Vector<short>.Count];
            _padded = new float[_row.Length];
        }

        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, _columns);
        values.CopyTo(_padded);
        for (var i = 0; i < _padded.Length; i += Vector<short>.Count)
        {
            var stored = Vector.Narrow(Stored(new Vector<float>(_padded, i)), Stored(new Vector<float>(_padded, i + Vector<float>.Count)));
            var size = Vector.Abs(stored);
            _fractional |=
                (Vector.GreaterThan(size, Vector<short>.Zero) & Vector.LessThan(size, new Vector<short>(GenotypeMatrix.One)))
                != Vector<short>.Zero;
            stored.CopyTo(_row, i);
        }

        _rows.Write(MemoryMarshal.AsBytes(_row.AsSpan(0, _columns)));
    }

    /// <summary>Publishes the matrix under the hash of its values, ids and locus names, and returns that hash.</summary>
    public string Finish(GenotypeManifest manifest, bool rowsAreLoci)
    {
        var valuesPath = _staged.PathOf(GenotypeMatrix.ValuesFile);
        var isCanonical = _fractional && !rowsAreLoci;

        // Rows that are only rewritten must be sound too, since their hash will vouch for them.
        AtomicFile.Sync(_rows);
        _rows.Dispose();
        if (isCanonical)
        {
            File.Move(_rowsPath, valuesPath);
        }
        else
        {
            AtomicFile.Write(valuesPath, output => Rewrite(output, manifest.Individuals, manifest.Loci.Count, rowsAreLoci));
            File.Delete(_rowsPath);
        }

        var hash = new ContentHash().Add($"{manifest.Individuals}", $"{_fractional}").Add(manifest.Loci);
        hash.Add(Enumerable.Range(0, manifest.Individuals).Select(manifest.IdOf));
        using (var values = new FileStream(valuesPath, FileMode.Open, FileAccess.Read, FileShare.Read, 1 << 20))
        {
            hash.Add(values);
        }

        StoredJson.Write(_staged.PathOf(GenotypeMatrix.ManifestFile), manifest with { Fractional = _fractional });
        _staged.Publish(hash.ToString());
        return hash.ToString();
    }

    public void Dispose()
    {
        using (_staged)
        {
            _rows.Dispose();
        }
    }

    private static Vector<int> Stored(Vector<float> values) =>
        Vector.ConditionalSelect(
            Vector.Equals(values, values),
            Vector.ConvertToInt32Native(Vector.Round(values * GenotypeMatrix.One)),
            new Vector<int>(short.MinValue)
        );

    private void Rewrite(Stream output, int individuals, int loci, bool transpose)
    {
        using var source = new MappedFile(_rowsPath);
        var blockRows = Math.Clamp(BlockValues / loci, 1, individuals);
        var block = new short[blockRows * loci];
        var calls = new sbyte[_fractional ? 0 : block.Length];
        for (var first = 0; first < individuals; first += blockRows)
        {
            var rows = Math.Min(blockRows, individuals - first);
            var values = transpose ? Transposed(source, first, rows, block) : source.Slice<short>((long)first * loci, rows * loci);
            output.Write(_fractional ? MemoryMarshal.AsBytes(values) : Narrowed(values, calls));
        }
    }

    private ReadOnlySpan<short> Transposed(MappedFile source, int firstIndividual, int individuals, short[] block)
    {
        for (var locus = 0; locus < Rows; locus++)
        {
            var column = source.Slice<short>(((long)locus * _columns) + firstIndividual, individuals);
            for (var i = 0; i < column.Length; i++)
            {
                block[(i * Rows) + locus] = column[i];
            }
        }

        return block.AsSpan(0, individuals * Rows);
    }

    private static ReadOnlySpan<byte> Narrowed(ReadOnlySpan<short> values, sbyte[] calls)
    {
        for (var i = 0; i < values.Length; i++)
        {
            // Without a branch: -1, 0 or 1 by sign, and 127 less for a missing call.
            int value = values[i];
            calls[i] = (sbyte)(Math.Sign(value) - (value == short.MinValue ? 127 : 0));
        }

        return MemoryMarshal.AsBytes(calls.AsSpan(0, values.Length));
    }
}
