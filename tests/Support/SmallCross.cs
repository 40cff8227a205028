using System.IO.Compression;
using System.Text;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Tests.Support;

/// <summary>
/// A cross that can write itself in every format. Its individuals are 0, 1, … and its loci snp1, snp2, …, which are the names that a
/// file without any gets.
/// </summary>
/// <param name="Calls">[individual][locus]: copies of the second allele, 0 to 2, or null.</param>
internal sealed record SmallCross(int?[][] Calls)
{
    public static IReadOnlyDictionary<string, Func<SmallCross, Sandbox, string>> Formats { get; } =
        new Dictionary<string, Func<SmallCross, Sandbox, string>>
        {
            ["table 0/1/2"] = (cross, folder) => folder.Write("counts.csv", cross.Table(["0", "1", "2", "NA"])),
            ["table -1/1"] = (cross, folder) => folder.Write("signs.tsv", cross.Table(["-1", "0", "1", "nan"]).Replace(',', '\t')),
            ["table of probabilities"] = (cross, folder) =>
                folder.Write("probabilities", Gzip(Encoding.UTF8.GetBytes(cross.Table(["0", "0.5", "1.0", "."])))),
            ["table from a spreadsheet"] = (cross, folder) =>
                folder.Write(
                    "sheet.csv",
                    [
                        0xFF,
                        0xFE,
                        .. Encoding.Unicode.GetBytes(
                            "Mein Kreuz\r\n\r\n"
                                + cross
                                    .Table(["0", "0.5", "1", ""])
                                    .Replace(',', ';')
                                    .Replace('.', ',')
                                    .Replace("\n", "\r\n", StringComparison.Ordinal)
                        ),
                    ]
                ),
            ["table of letters"] = (cross, folder) => folder.Write("letters.csv", cross.Table(["a", "h", "b", "-"])),
            ["table of nucleotides"] = (cross, folder) => folder.Write("nucleotides.csv", cross.Table(["CC", "TC", "TT", "NN"])),
            ["table in Mendel's notation"] = (cross, folder) => folder.Write("mendel.csv", cross.Table(["AA", "Aa", "aa", "NA"])),
            ["loci in rows"] = (cross, folder) =>
                folder.Write(
                    "turned.csv",
                    Csv(
                        Turned([
                            ["marker", .. cross.Loci],
                            .. cross.Rows(["A", "H", "B", "NA"]),
                        ])
                    )
                ),
            ["sequences"] = (cross, folder) =>
                folder.Write(
                    "sequences.csv",
                    Csv([
                        ["seq"],
                        .. cross.Rows(["A", "H", "B", "N"]).Select(row => new[] { string.Concat(row[1..]) }),
                    ])
                ),
            ["npy"] = (cross, folder) => folder.Write("plain.npy", cross.Npy("<f4", hasIds: false, isFortran: false)),
            ["npy with ids"] = (cross, folder) => folder.Write("ids.bin", Gzip(cross.Npy(">f8", hasIds: true, isFortran: false))),
            ["npy in Fortran's order"] = (cross, folder) => folder.Write("fortran.npy", cross.Npy("<f2", hasIds: true, isFortran: true)),
            ["plink"] = (cross, folder) => cross.Plink(folder),
            ["vcf calls"] = (cross, folder) => folder.Write("calls.vcf", cross.Vcf("GT:DP", ["0/0:7", "1|0:7", "1/1", "./."])),
            ["vcf dosages"] = (cross, folder) =>
                folder.Write("dosages.vcf.gz", Gzip(Encoding.UTF8.GetBytes(cross.Vcf("DP:DS", ["7:0", "7:1.0", "7:2", "."])))),
            ["R/qtl csv"] = (cross, folder) => folder.Write("cross.csv", Csv(cross.Qtl(["AA", "AB", "BB", "-"], hasPositions: true))),
            ["R/qtl csv of numbers"] = (cross, folder) =>
                folder.Write("numbers.csv", Csv(cross.Qtl(["1", "2", "3", "NA"], hasPositions: false))),
            ["R/qtl csvr"] = (cross, folder) =>
                folder.Write("rotated.csv", Csv(Turned(cross.Qtl(["A", "H", "B", "-"], hasPositions: true)))),
        };

    public static TheoryData<string> FormatNames => [.. Formats.Keys];

    public string[] Loci => GenotypeManifest.NumberedLoci(Calls[0].Length);

    public IEnumerable<float> Values => Calls.SelectMany(row => row).Select(call => call - 1 ?? float.NaN);

    public static SmallCross Draw(int individuals, int loci, long seed, bool isHaploid = false, bool isComplete = false)
    {
        var random = new SeededRandom(seed, "small cross");
        int? Call() =>
            !isComplete && random.Next(25) == 0 ? null
            : isHaploid ? 2 * random.Next(2)
            : random.Next(3);
        return new([.. Enumerable.Range(0, individuals).Select(_ => Enumerable.Range(0, loci).Select(_ => Call()).ToArray())]);
    }

    public static string Csv(IEnumerable<string[]> rows) => string.Concat(rows.Select(row => string.Join(',', row) + "\n"));

    public static List<string[]> Turned(List<string[]> rows) =>
        [.. rows[0].Select((_, column) => rows.Select(row => row[column]).ToArray())];

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    public double Trait(int individual) =>
        10 + Calls[individual].Select((call, locus) => (call ?? 1) * (locus + 1.0)).Sum() + (individual % 7 / 8.0);

    public List<string[]> Phenotypes() =>
        [
            ["id", "height"],
            .. Calls.Select((_, individual) => new[] { $"{individual}", $"{Trait(individual)}" }),
        ];

    /// <param name="spellings">Of 0, 1 and 2 copies, and of a missing call.</param>
    public List<string[]> Rows(string[] spellings) =>
        [.. Calls.Select((row, individual) => (string[])[$"{individual}", .. row.Select(call => spellings[call ?? 3])])];

    public string Table(string[] spellings) =>
        Csv([
            ["id", .. Loci],
            .. Rows(spellings),
        ]);

    public string Vcf(string fields, string[] spellings, string reference = "A", string alternative = "G") =>
        "##fileformat=VCFv4.2\n##note=\"a stray \" quote\n"
        + Csv(
                Turned(Rows(spellings))
                    .Select(
                        (cells, row) =>
                            (string[])
                                [
                                    .. row == 0
                                        ? ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT"]
                                        : (string[])["1", $"{row}", Loci[row - 1], reference, alternative, ".", ".", ".", fields],
                                    .. cells,
                                ]
                    )
            )
            .Replace(',', '\t');

    public List<string[]> Qtl(string[] spellings, bool hasPositions) =>
        [
            ["height", "sex", "id", .. Loci],
            ["", "", "", .. Loci.Select((_, locus) => locus < 2 ? "1" : "X")],
            .. hasPositions
                ?
                [
                    ["", "", "", .. Loci.Select((_, locus) => $"{2.5 * locus}")],
                ]
                : (string[][])[],
            .. Rows(spellings).Select((row, individual) => (string[])[$"{Trait(individual)}", "female", .. row]),
        ];

    public byte[] Npy(string type, bool hasIds, bool isFortran)
    {
        var rows = Rows(["0", "1", "2", "NaN"]).ConvertAll(row => hasIds ? row : row[1..]);
        byte[] Encode(string cell)
        {
            var (value, size) = (double.Parse(cell, null), type[2] - '0');
            var bytes =
                type[1] != 'f' ? BitConverter.GetBytes((long)value)[..size]
                : size == 2 ? BitConverter.GetBytes((Half)value)
                : size == 4 ? BitConverter.GetBytes((float)value)
                : BitConverter.GetBytes(value);
            return type[0] == '>' ? [.. bytes.Reverse()] : bytes;
        }

        var header =
            $"{{'descr': '{type}', 'fortran_order': {isFortran}, 'shape': ({rows.Count}, {rows[0].Length}), }}".PadRight(117) + "\n";
        return
        [
            0x93,
            .. "NUMPY"u8,
            1,
            0,
            118,
            0,
            .. Encoding.ASCII.GetBytes(header),
            .. (isFortran ? Turned(rows) : rows).SelectMany(row => row.SelectMany(Encode)),
        ];
    }

    // Every other locus has its alleles the other way round, as PLINK would have them by frequency.
    private string Plink(Sandbox folder)
    {
        folder.Write("set.fam", string.Concat(Calls.Select((_, individual) => $"family {individual} 0 0 0 {Trait(individual)}\n")));
        folder.Write(
            "set.bim",
            string.Concat(Loci.Select((name, locus) => $"1\t{name}\t0\t{locus}\t{(locus % 2 == 0 ? "A\tG" : "G\tA")}\n"))
        );
        static int Bits(int? call, int locus) =>
            call is null ? 1
            : call == 1 ? 2
            : (call == 0) == (locus % 2 == 0) ? 0
            : 3;
        var packed = Loci.SelectMany(
            (_, locus) => Calls.Chunk(4).Select(four => (byte)four.Select((row, place) => Bits(row[locus], locus) << (2 * place)).Sum())
        );
        return folder.Write("set.bed", [0x6C, 0x1B, 1, .. packed]);
    }
}
