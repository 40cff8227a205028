using System.Numerics.Tensors;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Genetics.Selection;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Tests.Genetics;

public sealed class LocusChoiceTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Theory]
    [InlineData(0.94)]
    [InlineData(0.6)]
    public void No_two_kept_loci_correlate_and_each_dropped_one_does_with_a_kept_one(double threshold)
    {
        using var matrix = _sandbox.Workspace.Datasets.OpenSimulated(400, seed: 0);

        AssertPruned(matrix, [.. Split.BySeed(400, 0).NonTest], threshold);
    }

    [Fact]
    public void Pruning_copes_with_missing_calls_and_constant_loci_and_never_sees_the_test_set()
    {
        var cross = SmallCross.Draw(60, 6, seed: 1);
        var split = Split.BySeed(60, 0);
        int?[] Linked(int?[] calls) => [.. calls, .. calls.Select(call => 2 - call), 2];
        string Kept(Func<int, int?[]> row)
        {
            _sandbox.Write("cross.csv", new SmallCross([.. Enumerable.Range(0, 60).Select(row)]).Table(["0", "1", "2", "NA"]));
            var plan = _sandbox.Plan("data: {genotypes: cross.csv, phenotypes: simulated, prune: 0.9}");
            using var matrix = _sandbox.Workspace.Datasets.OpenGenotypes(plan.Experiments[0].Data.Genotypes!);
            AssertPruned(matrix, [.. split.NonTest], 0.9);
            Assert.Equal(7, plan.Experiments[0].Count(ParameterTable.Loci));
            return plan.KeptLoci!;
        }

        var other = SmallCross.Draw(60, 13, seed: 2);
        Assert.Equal(
            Kept(row => Linked(cross.Calls[row])),
            Kept(row => split.Test.Contains(row) ? other.Calls[row] : Linked(cross.Calls[row]))
        );
    }

    [Fact]
    public void The_panels_causal_loci_are_found_past_the_END_rows()
    {
        var (table, snps) = (Repository.SharedData("bbqtl/qtls.tsv"), Repository.SharedData("bbqtl/SNP_list.txt"));
        var (names, nameByIndex) = (
            GenotypeManifest.NumberedLoci(41_594),
            File.ReadLines(snps).Select(line => line.Split('\t')).ToDictionary(row => row[0], row => row[1])
        );
        var expected = File.ReadLines(table)
            .Select(line => line.Split('\t'))
            .Where(row => row[0] == "li")
            .Select(row => nameByIndex[row[1]])
            .ToList();

        Assert.Equal(83, expected.Count);
        Assert.All((string[])[table, _sandbox.Write("alone.tsv", File.ReadAllBytes(table))], path =>
            Assert.Equal(expected, new CausalLoci(path, names, new ReadingHints(), Assert.Fail).In(["li"]).Select(locus => names[locus]))
        );
    }

    [Theory]
    [InlineData("snp7\nSNP2\n", "snp2 snp7")]
    [InlineData("locus\nsnp7\n", "snp7")]
    [InlineData("trait,marker\nheight,snp3\nweight,absent\n", "snp3")]
    [InlineData("snp2\nsnp70\n", "causal.txt:2:1: the genotypes have no locus 'snp70'")]
    [InlineData("trait,marker\nheigth,snp3\n", "no causal loci for 'height'; did you mean 'heigth'?")]
    public void Causal_loci_are_the_models_loci(string list, string expected)
    {
        var cross = SmallCross.Draw(40, 9, seed: 0);
        _sandbox.Write("causal.txt", list);
        _sandbox.Write("cross.csv", SmallCross.Csv(cross.Qtl(["A", "H", "B", "-"], hasPositions: true)));
        string? outcome = null;

        var error = Record.Exception(() =>
        {
            var experiment = _sandbox
                .Plan(
                    "data: {genotypes: cross.csv, phenotypes: cross.csv, causal_loci: causal.txt}\nparameters: {model: linear, pick: causal}"
                )
                .Experiments[0];
            _sandbox.Train(experiment);
            outcome = string.Join(
                ' ',
                StoredModel.Read(_sandbox.Workspace.Experiment(experiment.Id).Model).Card.Loci.Select(locus => locus.Name)
            );
        });

        Assert.True(
            outcome == expected || (error is InputException && error.Message.Contains(expected, StringComparison.Ordinal)),
            outcome ?? $"{error}"
        );
    }

    private static void AssertPruned(GenotypeMatrix matrix, int[] individuals, double threshold)
    {
        const double Rounding = 1e-5;
        var columns = Enumerable
            .Range(0, matrix.Manifest.Loci.Count)
            .Select(locus =>
            {
                var (view, value) = (matrix.Select([locus], matrix.Means([locus], individuals)), new float[1]);
                var values = Array.ConvertAll(individuals, individual =>
                {
                    view.Read(individual, value);
                    return (double)value[0];
                });
                TensorPrimitives.Subtract(values, values.Average(), values);
                return values;
            })
            .ToList();
        double Correlation(int one, int other) => Math.Abs(TensorPrimitives.CosineSimilarity<double>(columns[one], columns[other]));

        var kept = Pruner.Prune(matrix, individuals, threshold, (_, _) => { });

        Assert.InRange(kept.Length, 2, columns.Count - 2);
        Assert.All(kept, locus => Assert.DoesNotContain(kept, other => other < locus && Correlation(locus, other) > threshold + Rounding));
        Assert.All(Enumerable.Range(0, columns.Count).Except(kept), locus =>
            Assert.Contains(kept, other => Correlation(locus, other) > threshold - Rounding)
        );
    }
}
