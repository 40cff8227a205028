using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading.Genotypes;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Models.Own;

/// <summary>The arrays that go to a program and come back: float32 .npy, or .csv with a header.</summary>
internal sealed class ArrayFiles(string folder, bool usesCsv, IReadOnlyList<string> loci)
{
    private const int RowsPerPulse = 1024;

    private readonly List<string> _written = [];

    public void WriteGenotypes(string name, IGenotypes genotypes, int[] individuals, Action pulse)
    {
        using var file = Create(name, $"({individuals.Length}, {genotypes.Loci})", loci);
        var row = new float[genotypes.Loci];
        foreach (var some in individuals.Chunk(RowsPerPulse))
        {
            pulse();
            foreach (var individual in some)
            {
                genotypes.Read(individual, row);
                Write(file, row, ',');
            }
        }
    }

    public void WriteValues(string name, float[] values)
    {
        using var file = Create(name, $"({values.Length},)", ["y"]);
        Write(file, values, '\n');
    }

    /// <exception cref="ExperimentFailedException">The file is missing, or does not hold one finite number for each individual.</exception>
    public float[] ReadPredictions(int count)
    {
        var path = PathOf("predicted");
        ExperimentFailedException Fault(string fault) => new($"the program's {Path.GetFileName(path)} {fault}");
        var values = !File.Exists(path) ? throw Fault("is missing: predict must write it into the folder that it is given")
            : usesCsv ? ReadCsv(path, Fault)
            : ReadNpy(path, Fault);
        var invalid = values.Count(value => !float.IsFinite((float)value));
        return values.Length != count ? throw Fault($"has {Wording.Count(values.Length, "value")} for {Wording.Count(count, "individual")}")
            : invalid > 0 ? throw Fault($"has NaN or infinity for {invalid:N0} of {Wording.Count(count, "individual")}")
            : Array.ConvertAll(values, value => (float)value);
    }

    /// <summary>They can be gigabytes, and the next attempt writes them anew.</summary>
    public void Remove() => _written.Where(File.Exists).ToList().ForEach(File.Delete);

    private static double[] ReadNpy(string path, Func<string, Exception> fault)
    {
        NpyHeader header;
        try
        {
            header = NpyHeader.Read(path, mayBeVector: true);
        }
        catch (InputException)
        {
            throw fault("is not a NumPy array of plain numbers with one dimension");
        }

        var (bytes, count) = (File.ReadAllBytes(path)[header.Offset..], header.Rows * header.Columns);
        if (Math.Min(header.Rows, header.Columns) > 1 || bytes.Length != count * header.Size)
        {
            throw fault(
                bytes.Length == count * header.Size
                    ? $"has the shape ({header.Rows}, {header.Columns}), not one value for each individual"
                    : "is cut short"
            );
        }

        var values = new double[count];
        header.Decode(bytes, values);
        return values;
    }

    /// <summary>With or without a header, and with or without the row names that R's write.csv puts first.</summary>
    private static double[] ReadCsv(string path, Func<string, Exception> fault)
    {
        static double? Parse(string cell) =>
            cell is "NA" or "Inf" or "-Inf" or "inf" or "-inf" ? double.NaN
            : double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value
            : null;
        var rows = File.ReadLines(path)
            .Where(line => line.Trim().Length > 0)
            .Select(line => line.Split(',', StringSplitOptions.TrimEntries))
            .ToList();
        var columns = rows is [["" or "\"\"", _], ..] ? 2 : 1;
        return rows.Exists(row => row.Length != columns)
            ? throw fault("must have one column, with points for decimals")
            :
            [
                .. rows.Skip(rows is [var first, ..] && (columns == 2 || Parse(first[0]) is null) ? 1 : 0)
                    .Select(row => Parse(row[^1]) ?? throw fault($"has {Wording.Quote(row[^1])} where a number should be")),
            ];
    }

    private string PathOf(string name) => Path.Combine(folder, name + (usesCsv ? ".csv" : ".npy"));

    private FileStream Create(string name, string shape, IEnumerable<string> columns)
    {
        const int NpyPrefix = 10;
        const int NpyAlignment = 64;
        _written.Add(PathOf(name));
        var file = new FileStream(_written[^1], FileMode.Create, FileAccess.Write, FileShare.Read, 1 << 16);
        if (usesCsv)
        {
            file.Write(
                Encoding.UTF8.GetBytes(
                    string.Join(',', columns.Select(column => $"\"{column.Replace("\"", "\"\"", StringComparison.Ordinal)}\"")) + "\n"
                )
            );
            return file;
        }

        var header = $"{{'descr': '<f4', 'fortran_order': False, 'shape': {shape}, }}";
        header = header.PadRight(((NpyPrefix + header.Length + NpyAlignment) & -NpyAlignment) - NpyPrefix - 1) + "\n";
        file.Write([.. NpyHeader.Magic, 1, 0, .. BitConverter.GetBytes((ushort)header.Length), .. Encoding.ASCII.GetBytes(header)]);
        return file;
    }

    private void Write(FileStream file, float[] values, char separator) =>
        file.Write(
            usesCsv
                ? Encoding.ASCII.GetBytes(
                    string.Join(separator, values.Select(value => value.ToString(CultureInfo.InvariantCulture))) + "\n"
                )
                : MemoryMarshal.AsBytes(values.AsSpan())
        );
}
