using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace GenoPheno.Genetics.Reading.Text;

/// <summary>An Excel workbook: .xlsx, .xlsb or .xls. A sheet's row becomes the line of the same number.</summary>
internal static class Workbook
{
    // The library asks for Windows-1252 whatever the file holds.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool IsOne(string path) => DataFile.Head(path, 4) is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0];

    public static TextSource Sheet(string path, string? name, Action<string> warn)
    {
        var sheets = Read(path);
        var chosen = name is null ? OnlyTable(path, sheets, warn) : Named(path, sheets, name, warn);
        return new TextSource(path, () => new StringReader(chosen.Text))
        {
            Sheet = chosen.Name,
            DecimalMark = chosen.HasFractions ? '.' : null,
        };
    }

    private static SheetText OnlyTable(string path, List<SheetText> sheets, Action<string> warn)
    {
        var filled = sheets.FindAll(sheet => sheet.IsVisible && !string.IsNullOrWhiteSpace(sheet.Text));
        switch (filled.Count == 1 ? filled : filled.FindAll(sheet => sheet.HasTable))
        {
            case [var one]:
                if (filled.Count > 1)
                {
                    warn($"{path}: reading the sheet {Wording.Quote(one.Name)}, as the others hold no table; set data.sheet for another");
                }

                return one;
            default:
                throw new InputException(
                    new Place(path),
                    filled.Count == 0
                        ? "the workbook holds no table"
                        : $"it has the sheets {Wording.List(filled.Select(sheet => sheet.Name), 30)}; set data.sheet to one, "
                            + "and data.genotype_sheet if the genotypes are on another"
                );
        }
    }

    private static SheetText Named(string path, List<SheetText> sheets, string name, Action<string> warn)
    {
        var names = sheets.ConvertAll(sheet => sheet.Name);
        if (new NameIndex(names).Find(name) is { } index)
        {
            return sheets[index];
        }

        // The key may be meant for another of the sweep's workbooks.
        var lack = $"it has no sheet {Wording.Quote(name)}";
        warn(
            sheets.Count == 1
                ? $"{path}: {lack}, so its only one is read"
                : throw new InputException(new Place(path), $"{lack} for data.sheet; {Wording.Suggest(name, names)}")
        );
        return sheets[0];
    }

    private static List<SheetText> Read(string path)
    {
        using var file = DataFile.Open(path);
        try
        {
            RequireSize(path, UnpackedSize(file));
            file.Position = 0;
            using var reader = ExcelReaderFactory.CreateReader(file);
            var sheets = new List<SheetText>();
            do
            {
                sheets.Add(ReadSheet(reader, path, sheets.Sum(sheet => sheet.Text.Length)));
            } while (reader.NextResult());
            return sheets;
        }
        // A damaged workbook fails deep in the library, with whatever exception lies nearest.
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            throw new InputException(new Place(path), "this is a damaged or locked workbook, or another archive; save the table as CSV");
        }
    }

    private static long UnpackedSize(Stream file)
    {
        if (file.ReadByte() != 'P')
        {
            return file.Length;
        }

        using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        return archive.Entries.Sum(entry => entry.Length);
    }

    private static SheetText ReadSheet(IExcelDataReader reader, string path, long earlier)
    {
        var (text, hasFractions, wideRows, hasValues) = (new StringBuilder(), false, 0, false);
        while (reader.Read())
        {
            var filled = 0;
            for (var column = 0; column < reader.FieldCount; column++)
            {
                var cell = Spell(reader, column);
                text.Append(column == 0 ? "" : "\t").Append(cell);
                filled += cell.Length > 0 ? 1 : 0;
                hasFractions |= reader.GetValue(column) is double number && !double.IsInteger(number);
                hasValues = hasValues || Cell.IsNumber(cell) || Cell.IsCall(cell);
            }

            wideRows += filled > 1 ? 1 : 0;
            RequireSize(path, earlier + text.Append('\n').Length);
        }

        return new SheetText(reader.Name, text.ToString(), reader.VisibleState == "visible", hasValues && wideRows > 2, hasFractions);
    }

    private static string Spell(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => "",
            string text when text.Contains('"') => $"\"{OneLine(text).Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
            string text => OneLine(text),
            DateTime date => date.ToString("s", CultureInfo.InvariantCulture),
            var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    private static string OneLine(string text) => text.ReplaceLineEndings(" ").Replace('\t', ' ');

    private static void RequireSize(string path, long size)
    {
        if (size > DataLimits.WorkbookBytes)
        {
            throw new InputException(
                new Place(path),
                $"unpacked, the workbook passes the limit of {Wording.Bytes(DataLimits.WorkbookBytes)}; save the table as CSV"
            );
        }
    }

    private sealed record SheetText(string Name, string Text, bool IsVisible, bool HasTable, bool HasFractions);
}
