using System.Text;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;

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
                .Throws<InputException>(() => Inspection.Of([_sandbox.Write("g", Cross.Table(["C", "", "NA", ""]))], [], new ReadingHints()))
                .Message
        );
}
