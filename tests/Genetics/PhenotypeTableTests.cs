using System.IO.Compression;
using GenoPheno.Genetics;

namespace GenoPheno.Tests.Genetics;

public sealed class PhenotypeTableTests : IDisposable
{
    private const string Files = "genotypes: g, phenotypes: p";

    private readonly Sandbox _sandbox = new();

    public PhenotypeTableTests() => _sandbox.Write("g", "id,m1,m2,m3\na1,0,1,1\nb2,1,NA,0\nc3,1,1,0\nd4,0,0,1\n");

    public void Dispose() => _sandbox.Dispose();

    [Theory]
    [InlineData("line name,y\n,kg/ha\na1,1500\nb2,2.5\nc3,3\n", "")]
    [InlineData("id,y,plant height\nunits,Zentner,Fuß\na1,1500,1\nb2,2.5,2\nc3,3,4\n", "")]
    [InlineData("#FID IID y\nf\ta1\t1500\nf\tb2\t2.5\nf\tc3\t3\nf\td4\t-9\n", "")]
    [InlineData("#FID\tIID\ty\tplant height\nf\ta1\t1500\t1\nf\tb2\t2.5\t2\nf\tc3\t3\t4\n", "")]
    [InlineData("id,y\n,-\na1,1500\nb2,2.5\nc3,3\n", "")]
    [InlineData("# id,y\na1,1500\nb2,2.5\nc3,3\n", "")]
    [InlineData("<Phenotype>\ntaxa\tdata\nTaxa\ty\na1\t1500\nb2\t2.5\nc3\t3\n", "")]
    [InlineData("id;y\na1;1.500,0\nb2;2,5\nc3;3\n", "")]
    [InlineData("id;y\na1;1 500\nb2;2,5\nc3;3\n", "")]
    [InlineData("id;y\na1;1.500\nb2;2,5\nc3;3\n", "decimal=comma")]
    [InlineData("id,y\na1,1500\nb2,2.5\nc3,3\nd4,dead\n", "missing=dead")]
    [InlineData("id,rep,y\na1,1,1400\na1,2,1600\nb2,1,2.5\nb2,2,NA\nc3,1,3\n", "")]
    [InlineData("id,year,y\na1,2020,1400\na1,2021,1600\nb2,2020,2.5\nb2,2021,2.5\nc3,2020,3\n", "trait_column=none")]
    [InlineData("id,env,mass,se\na1,y,1500,1\nb2,y,2.5,1\nc3,y,3,1\na1,z,1,1\nb2,z,2,1\n", "")]
    [InlineData("id,trait,raw,fit\na1,y,1500,1\nb2,y,2.5,1\nc3,y,3,1\na1,z,1,1\nb2,z,2,1\n", "value_column=raw")]
    public void A_table_gives_its_values_at_once_or_names_the_key_that_does(string table, string setting)
    {
        _sandbox.Write("p", table);

        var data = PreparedData.Of(_sandbox, Files, setting.Length > 0 ? [$"data.{setting}"] : []);

        Assert.Equal([1500, 2.5, 3, double.NaN], data.Traits["y"]);
        if (setting.Length > 0)
        {
            Assert.Contains($"data.{setting.Split('=')[0]}", Assert.Throws<InputException>(() => PreparedData.Of(_sandbox, Files)).Message);
        }
    }

    [Fact]
    public void A_fam_file_may_have_further_traits()
    {
        _sandbox.Write("p.fam", "f a1 0 0 1 1.5 2 -9\nf b2 0 0 2 2.5 1 -9\nf c3 0 0 0 -9 0 -9\n");

        var traits = PreparedData.Of(_sandbox, "genotypes: g, phenotypes: p.fam").Traits;

        Assert.Equal(["phenotype", "phenotype2"], traits.Keys);
        Assert.Equal([2, 1, double.NaN, double.NaN], traits["phenotype2"]);
    }

    [Fact]
    public void Rows_counted_from_0_do_not_match_ids_from_1()
    {
        _sandbox.Write("g", string.Concat(Enumerable.Range(0, 20).Select(row => $"{row}\t{row % 2}\t{row % 3}\n")));
        _sandbox.Write("p", "id,y\n" + string.Concat(Enumerable.Range(1, 20).Select(id => $"{id},{id}.5\n")));

        Assert.Contains("data.phenotype_ids to none", Assert.Throws<InputException>(() => PreparedData.Of(_sandbox, Files)).Message);
        Assert.Equal(1.5, PreparedData.Of(_sandbox, Files, "data.phenotype_ids=none").Traits["y"][0]);
    }

    [Fact]
    public void Any_column_can_be_had_as_text_and_kept_from_the_traits_and_the_loci()
    {
        _sandbox.Write("both", "id,y,tray,m1,m2\na1,1.5,0,0,1\nb2,2.5,1,1,1\nc3,3.5,NA,1,0\n");
        _sandbox.Write("p", "id,y,tray\nb2,1.5,left\na1,2.5,left\na1,3.5,right\n");

        var data = PreparedData.Read(_sandbox, "genotypes: both, phenotypes: both", notTraits: ["tray"]);

        Assert.Equal(["y"], data.Environments);
        Assert.Equal(2, data.Loci.Candidates(data.Partitions.Of(0, null, null)).Count);
        Assert.Equal<string?>(["0", "1", null], data.Cells("Tray", default).AsEnumerable());
        Assert.Contains("did you mean 'tray'?", Assert.Throws<InputException>(() => data.Cells("trey", default)).Message);
        Assert.Contains(
            "both 'left' and 'right'",
            Assert.Throws<InputException>(() => PreparedData.Read(_sandbox, Files, ["tray"]).Cells("tray", default)).Message
        );
    }

    [Fact]
    public void A_workbook_with_two_tables_needs_their_sheets_named()
    {
        WriteWorkbook(
            ("about", "A trial"),
            ("calls", File.ReadAllText(_sandbox.PathOf("g"))),
            ("traits", "id,y\nb2,1.234\na1,987\nc3,850")
        );
        const string Both = "genotypes: book, phenotypes: book";

        var data = PreparedData.Of(_sandbox, Both, "data.sheet=traits", "data.genotype_sheet=calls");

        Assert.Equal([987, 1.234, 850, double.NaN], data.Traits["y"]);
        Assert.Equal([-1, 1, 1, -1], data.Calls[0]);
        Assert.Contains(
            "about, calls, traits; set data.sheet",
            Assert.Throws<InputException>(() => PreparedData.Of(_sandbox, Both)).Message
        );
    }

    [Fact]
    public void A_workbook_that_is_damaged_or_unpacks_beyond_the_limit_is_refused()
    {
        string Refusal(byte[] book)
        {
            _sandbox.Write("p", book);
            return Assert.Throws<InputException>(() => PreparedData.Of(_sandbox, Files)).Message;
        }

        var book = WriteWorkbook(("traits", "id,y\nb2,1\na1,2"));
        Assert.Contains("damaged", Refusal(book[..^40]));

        // The last entry's unpacked size, in the archive's directory.
        BitConverter.GetBytes(300_000_000).CopyTo(book, book.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24);
        Assert.Contains("the limit of 250 MB", Refusal(book));
    }

    private byte[] WriteWorkbook(params (string Name, string Csv)[] sheets)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(string text) =>
            double.TryParse(text, out _) ? $"<c><v>{text}</v></c>" : $"<c t='inlineStr'><is><t>{text}</t></is></c>";
        using (var zip = ZipFile.Open(_sandbox.PathOf("book"), ZipArchiveMode.Create))
        {
            void Add(string name, string start, IEnumerable<string> items, string end)
            {
                using var entry = new StreamWriter(zip.CreateEntry($"xl/{name}").Open());
                entry.Write(start + string.Concat(items) + end);
            }

            Add(
                "workbook.xml",
                $"<workbook {Main} xmlns:r='{Links}'><sheets>",
                sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='r{i}'/>"),
                "</sheets></workbook>"
            );
            Add(
                "_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>",
                sheets.Select((_, i) => $"<Relationship Id='r{i}' Type='{Links}/worksheet' Target='worksheets/{i}.xml'/>"),
                "</Relationships>"
            );
            foreach (var (i, (_, csv)) in sheets.Index())
            {
                var rows = csv.Trim().Split('\n').Select(row => $"<row>{string.Concat(row.Split(',').Select(Cell))}</row>");
                Add($"worksheets/{i}.xml", $"<worksheet {Main}><sheetData>", rows, "</sheetData></worksheet>");
            }
        }

        return File.ReadAllBytes(_sandbox.PathOf("book"));
    }
}
