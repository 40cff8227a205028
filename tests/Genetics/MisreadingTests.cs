using System.Text;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Sweeps.Files;

namespace GenoPheno.Tests.Genetics;

/// <summary>Files that invite a silent misreading.</summary>
public sealed class MisreadingTests : IDisposable
{
    private static readonly SmallCross Cross = SmallCross.Draw(40, 8, seed: 0, isHaploid: true, isComplete: true);
    private static readonly List<string[]> Calls = Cross.Rows(["0", "", "1", ""]);

    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Theory]
    [InlineData("id", "No,id,y", "{row},{id},{y}")]
    [InlineData("id", "\"\",Stamm,y", "{row},{id},{y}")]
    [InlineData("Stamm", "Stamm,y", "{id},{y}")]
    [InlineData("mouse_id", "y,plate_id,mouse_id", "{y},{row},{id}")]
    [InlineData("id", "", "0 {id} {y}")]
    [InlineData("id", "entry,plot_id,y", "{id},{row},{y}")]
    [InlineData("id", "id,y", "{id}.0,{y}")]
    public void Shuffled_phenotypes_find_their_individuals(string idHeading, string header, string line)
    {
        _sandbox.Write(
            "g",
            SmallCross.Csv([
                [idHeading, .. Cross.Loci],
                .. Calls,
            ])
        );
        var lines = new SeededRandom(0, "rows")
            .Shuffled(Enumerable.Range(0, 40))
            .Select(
                (id, row) =>
                    new StringBuilder(line).Replace("{row}", $"{row}").Replace("{id}", $"{id}").Replace("{y}", $"{Cross.Trait(id)}")
            );
        _sandbox.Write("p", $"{header}\n{string.Join('\n', lines)}\n");

        var trait = _sandbox.Plan("data: {genotypes: g, phenotypes: p}").Experiments.Single().Data.Environments[0].Trait!;

        Assert.Equal(Enumerable.Range(0, 40).Select(Cross.Trait), _sandbox.Workspace.Datasets.GetVector<double>(trait));
    }

    [Fact]
    public void A_row_counter_does_not_win_by_matching_more_ids_than_a_small_trial_has()
    {
        _sandbox.Write("g", Cross.Table(["0", "", "1", ""]));
        _sandbox.Write(
            "p",
            ",Sorte,y\n" + string.Concat(Enumerable.Range(0, 39).Select(row => $"{row + 1},{7 * (row % 12) % 40},{row}.5\n"))
        );

        Assert.Contains(
            "'Sorte' may be meant",
            Assert.Throws<InputException>(() => _sandbox.Plan("data: {genotypes: g, phenotypes: p}")).Message
        );
    }

    [Fact]
    public void A_column_that_may_be_a_locus_or_a_trait_is_asked_about_and_either_answer_works_in_inspect()
    {
        string[] path =
        [
            _sandbox.Write(
                "both",
                SmallCross.Csv(
                    Calls.Select((row, id) => (string[])[.. row, $"{id % 2}", $"{id}.5"]).Prepend(["id", .. Cross.Loci, "alive", "y"])
                )
            ),
        ];
        Inspection Inspect(params string[] settings) =>
            Inspection.Of(path, path, HintsReader.TraitsOf(settings), HintsReader.FromOverrides(settings));

        Assert.Contains("set data.loci to snp1..snp8", Assert.Throws<InputException>(() => Inspect()).Message);
        Assert.Equal(9, Inspect("data.loci=snp1..alive").Genotypes.Loci);
        Assert.All([Inspect("data.loci=snp1..snp8"), Inspect("data.environments=[alive, y]")], told =>
            Assert.Equal((8, "alive y"), (told.Genotypes.Loci, string.Join(' ', told.Traits.Select(trait => trait.Name))))
        );
    }

    [Theory]
    [InlineData("AlleleID,SNP,RepAvg,a1,b2,c3,d4\n7|F|0--5:A>G,,1,1,1,0,0\n7|F|0-5:A>G,5:A>G,1,0,1,1,0\n")]
    [InlineData(
        "rs#,alleles,chrom,pos,strand,assembly#,center,protLSID,assayLSID,panelLSID,QCcode,a1,b2,c3,d4\nm,+/-,1,5,+,,,,,,,++,0,--,NN\n"
    )]
    [InlineData("marker,pos,a1,b2,c3,d4\nm,5,AA,AG,GG,--\nTotal,5,,,,\n")]
    public void A_format_keeps_its_own_meaning_of_a_call(string text)
    {
        _sandbox.Write("g", text);
        _sandbox.Write("p", "id,y\na1,1.5\nb2,2.5\n");

        Assert.Equal([-1, 0, 1, float.NaN], Assert.Single(PreparedData.Of(_sandbox, "genotypes: g, phenotypes: p").Calls));
    }

    [Fact]
    public void A_binary_trait_beyond_the_loci_is_no_locus_and_bp_may_be_a_trait()
    {
        var path = _sandbox.Write(
            "both",
            SmallCross.Csv([
                ["id", .. Cross.Loci, "bp", "alive"],
                .. Calls.Select((row, id) => (string[])[.. row, $"{Cross.Trait(id)}", $"{id % 2}"]),
            ])
        );

        var inspection = Inspection.Of([path], [path], new ReadingHints());

        Assert.Equal(8, inspection.Genotypes.Loci);
        Assert.Equal(["bp", "alive"], inspection.Traits.Select(trait => trait.Name));
    }

    [Fact]
    public void A_number_that_may_stand_for_missing_is_asked_about()
    {
        var genotypes = _sandbox.Write(
            "g",
            SmallCross.Csv([
                ["id", .. Cross.Loci],
                .. Calls.Select((row, id) => id == 3 ? [.. row[..^1], "-999"] : row),
            ])
        );
        var phenotypes = _sandbox.Write("p", SmallCross.Csv(Cross.Phenotypes().Select((row, line) => line == 5 ? [row[0], "-999"] : row)));

        var told = Inspection.Of([genotypes], [phenotypes], new ReadingHints { Missing = "-999" });

        Assert.Equal((1, 1), (told.Genotypes.Missing, told.Traits[0].Missing));
        Assert.Contains("data.missing", Assert.Throws<InputException>(() => Inspection.Of([genotypes], [], new ReadingHints())).Message);
        Assert.Contains(
            "p:6:2: -999 may stand for a missing value",
            Assert
                .Throws<InputException>(() =>
                    _sandbox.Plan($"data: {{genotypes: '{_sandbox.Write("clean", Cross.Table(["0", "", "1", ""]))}', phenotypes: p}}")
                )
                .Message
        );
    }

    [Fact]
    public void Genotypes_that_all_read_the_same_are_refused() =>
        Assert.Contains(
            "every call is the same or missing",
            Assert
                .Throws<InputException>(() =>
                    Inspection.Of([_sandbox.Write("g", Cross.Table(["C", "", "NA", ""]))], [], new ReadingHints())
                )
                .Message
        );
}
