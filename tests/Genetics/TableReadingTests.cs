using System.Globalization;
using System.IO.Compression;
using System.Text;
using CsCheck;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Genetics.Reading.Genotypes;
using GenoPheno.Genetics.Reading.Phenotypes;

namespace GenoPheno.Tests.Genetics;

public sealed class TableReadingTests : IDisposable
{
    private const string Genotypes = "id,m1,m2,m3\nä1,0,1,1\nb2,1,NA,0\nc3,1,1,0\nd4,0,0,1\n";
    private const string Phenotypes = "id,growth,growth_se\nä1,0.5,0.1\nb2,-1.25,0.1\nc3,NA,NA\nd4,3,0.2\n";

    private static readonly Dictionary<string, Func<string, byte[]>> Spellings = new()
    {
        ["gzip"] = text => Gzip(Utf8(text)),
        ["byte-order mark"] = text => [0xEF, 0xBB, 0xBF, .. Utf8(text)],
        ["UTF-16"] = text => [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(text)],
        ["Windows-1252"] = Encoding.Latin1.GetBytes,
        ["CRLF"] = text => Utf8(text.ReplaceLineEndings("\r\n")),
        ["tabs"] = text => Utf8(text.Replace(',', '\t')),
        ["spaces"] = text => Utf8(text.Replace(",", "   ", StringComparison.Ordinal)),
        ["semicolons"] = text => Utf8(text.Replace(',', ';').Replace('.', ',')),
        ["quotes"] = text =>
            Utf8(
                string.Join('\n', text.TrimEnd().Split('\n').Select(line => $"\"{line.Replace(",", "\", \"", StringComparison.Ordinal)}\""))
            ),
        ["blank rows"] = text => Utf8("\n" + text.Replace("\nc3", "\n,,\n\nc3", StringComparison.Ordinal) + "\n\n"),
        ["title and comment"] = text => Utf8("Cross 7, plate 2\n# by the 5\" robot\n\n" + text),
        ["empty last columns"] = text => Utf8(text.Replace("\n", ",,\n", StringComparison.Ordinal)),
        ["R's row names"] = text => Utf8(text[3..]),
        ["other missing"] = text => Utf8(text.Replace("NA", "#n/a", StringComparison.Ordinal)),
    };

    private readonly Sandbox _sandbox = new();

    public static TheoryData<string> SpellingNames { get; } = [.. Spellings.Keys];

    public void Dispose() => _sandbox.Dispose();

    [Theory, MemberData(nameof(SpellingNames))]
    public void A_file_as_people_save_it_reads_like_a_clean_one(string spelling)
    {
        var (hash, values) = Read(Spellings[spelling](Genotypes), Spellings[spelling](Phenotypes));

        Assert.Equal(Read(Utf8(Genotypes), Utf8(Phenotypes)).Hash, hash);
        Assert.Equal([0.5, -1.25, double.NaN, 3], values);
    }

    [Theory]
    [InlineData("id,m1,m2,m3\nä1,-1,1,1\nb2,1,,-1\nc3,1,1,-1\nd4,-1,-1,1\n")]
    [InlineData("id,m1,m2,m3\nä1,0,2,2\nb2,2,NA,0\nc3,2,2,0\nd4,0,0,2\n")]
    [InlineData("id,m1,m2,m3\nä1,B,R,r\nb2,R,-,B\nc3,R,R,b\nd4,B,B,R\n")]
    [InlineData("marker,ä1,b2,c3,d4\nm1,A,B,B,A\nm2,B,NA,B,A\nm3,B,A,A,B\n")]
    [InlineData(",ä1,b2,c3,d4\nm1,0.0,1.0,1.0,0.0\nm2,1.0,nan,1.0,0.0\nm3,1.0,0.0,0.0,1.0\n")]
    public void Every_coding_and_layout_gives_the_same_prepared_data(string table) =>
        Assert.Equal(Read(Utf8(Genotypes), Utf8(Phenotypes)).Hash, Read(Utf8(table), Utf8(Phenotypes)).Hash);

    [Fact]
    public void Individuals_are_matched_by_id_and_the_unmatched_are_counted()
    {
        Assert.Equal([2, double.NaN, double.NaN, 1], Read(Utf8(Genotypes), Utf8("growth,strain\n1,d4\n9,x9\n2,ä1\n")).Values);
        Assert.Contains("1 with only a phenotype, 2 with only a genotype", Assert.Single(_sandbox.Warnings));
    }

    [Theory]
    [InlineData("c3,1,1,0", "b2,1,1,0", "genotypes:4: repeated id 'b2'")]
    [InlineData("c3,1,1,0", "c3,1,1", "genotypes:4: ragged row")]
    [InlineData("c3,1,1,0", "c3,1,7,0", "genotypes:4")]
    [InlineData("c3,1,1,0", "c3,1,x,0", "genotypes:4:3: 'x' is not a genotype")]
    [InlineData("d4,3,", "d4,3 mm,", "phenotypes:5:2: '3 mm' is neither a number")]
    [InlineData("-1.25,0.1\nc3,NA,NA\nd4,3", "0.5,0.1\nc3,NA,NA\nd4,0.5", "phenotypes:1:2: the trait 'growth' is constant")]
    public void A_faulty_table_is_refused_with_its_line(string good, string bad, string message)
    {
        byte[] Spoilt(string text) => Utf8(text.Replace(good, bad, StringComparison.Ordinal));

        Assert.Contains(message, Assert.Throws<InputException>(() => Read(Spoilt(Genotypes), Spoilt(Phenotypes))).Message);
    }

    [Fact]
    public void A_truncated_gzip_is_not_taken_for_a_shorter_file() =>
        Assert.Contains("truncated", Assert.Throws<InputException>(() => Read(Gzip(Utf8(Genotypes))[..^6], Utf8(Phenotypes))).Message);

    [Fact]
    public void Probabilities_come_back_as_they_were_written() =>
        Gen.Select(Gen.Int[5, 40], Gen.Int[1, 40], Gen.Bool, Gen.Int[0, 9999])
            .Check(60, sample =>
            {
                var (individuals, loci, transposed, seed) = sample;
                var random = new SeededRandom(seed, "table");
                var p = Enumerable
                    .Range(0, individuals)
                    .Select(_ => Enumerable.Range(0, loci).Select(_ => random.Next(1001) / 1000.0).ToArray())
                    .ToArray();
                var (rows, columns) = transposed ? (loci, individuals) : (individuals, loci);
                var lines = Enumerable
                    .Range(0, rows)
                    .Select(row =>
                        string.Join(
                            '\t',
                            Enumerable
                                .Range(0, columns)
                                .Select(column => (transposed ? p[column][row] : p[row][column]).ToString(CultureInfo.InvariantCulture))
                                .Prepend($"r{row}")
                        )
                    );
                var header = string.Join(
                    '\t',
                    Enumerable.Range(0, columns).Select(column => $"c{column}").Prepend(transposed ? "marker" : "id")
                );

                using var matrix = _sandbox.Workspace.Datasets.OpenGenotypes(
                    Import(Utf8(string.Join('\n', lines.Prepend(header))), new(new ReadingHints())).Hash
                );
                var read = SimulationTests.Rows(matrix.Select([.. Enumerable.Range(0, loci)], new float[loci]));
                Assert.Equal(p.SelectMany(row => row).Select(value => (float)Math.Round((2 * value) - 1, 3)), read.SelectMany(row => row));
            });

    [Fact]
    public void Damage_gives_a_result_or_a_clear_error_and_never_a_crash() =>
        Gen.Select(
                Gen.Int[0, Spellings.Count - 1].Select(Spellings.Keys.ElementAt),
                Gen.Int[0, 999],
                Gen.OneOf(Gen.Byte, Gen.Char[",;\t\n\"# 0"].Select(symbol => (byte)symbol)),
                Gen.Int[0, 3]
            )
            .Check(1500, sample =>
            {
                var (spelling, position, replacement, kind) = sample;
                byte[][] files = [Spellings[spelling](Genotypes), Spellings[spelling](Phenotypes)];
                var at = position % files[kind % 2].Length;
                files[kind % 2] = kind < 2 ? files[kind][..at] : [.. files[kind % 2][..at], replacement, .. files[kind % 2][(at + 1)..]];

                Assert.True(Record.Exception(() => Read(files[0], files[1])) is var error && error is null or InputException, $"{error}");
            });

    [Theory]
    [InlineData("bbqtl/qtls_li_hq.csv", "bbqtl/qtls_li_hq.csv", 19_833, 83, 1, "y")]
    [InlineData("poelwijk2019/Poelwijk2019.csv", "poelwijk2019/Poelwijk2019.csv", 8192, 13, 1, "fitness")]
    [InlineData("bloom2013/BYxRM_GenoData.txt.gz", "bloom2013/BYxRM_PhenoData.txt.gz", 1008, 11_623, 46, "Cadmium_Chloride")]
    public void Public_data_are_read_as_they_are(
        string genotypes,
        string phenotypes,
        int individuals,
        int loci,
        int traits,
        string firstTrait
    )
    {
        var plan = _sandbox.Plan(
            $"data: {{genotypes: '{Repository.SharedData(genotypes)}', phenotypes: '{Repository.SharedData(phenotypes)}'}}"
        );

        Assert.Equal(
            (individuals, loci, traits),
            (plan.Experiments[0].Data.Individuals, plan.Experiments[0].Setting.Loci, plan.Experiments.Count)
        );
        Assert.Equal(firstTrait, plan.Experiments[0].Environments[0]);
        Assert.Empty(_sandbox.Warnings);
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    private GenotypeImport Import(byte[] genotypes, ReadingContext context) =>
        GenotypeImporter.Import([_sandbox.Write("genotypes", genotypes)], context, _sandbox.Workspace.Datasets, _ => { });

    private (string Hash, double[] Values) Read(byte[] genotypes, byte[] phenotypes)
    {
        var traits = new TraitCatalogue([_sandbox.Write("phenotypes", phenotypes)], [], [], new ReadingHints(), _sandbox.Warnings.Add);
        var import = Import(genotypes, new ReadingContext(new ReadingHints()) { KnownIds = traits.KnownIds });
        var matcher = new TraitMatcher(_sandbox.Workspace.Datasets.ReadManifest(import.Hash), import.HasIds, _sandbox.Warnings.Add);
        return (import.Hash, matcher.Match(traits.Find("growth", default)).Values);
    }
}
