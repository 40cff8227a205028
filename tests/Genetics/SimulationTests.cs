using CsCheck;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Selection;
using GenoPheno.Genetics.Simulation;
using GenoPheno.Models;

namespace GenoPheno.Tests.Genetics;

public sealed class SimulationTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public void Neighbouring_loci_are_linked_as_Haldane_says_and_chromosomes_are_not()
    {
        using var cross = _sandbox.Workspace.Datasets.OpenSimulated(4000, seed: 0);
        var genotypes = Rows(cross.Select([.. Enumerable.Range(0, SimulatedCross.Loci)], []));
        var neighbours = Enumerable
            .Range(1, SimulatedCross.Loci - 1)
            .ToLookup(
                locus => cross.Manifest.Loci[locus][..5] == cross.Manifest.Loci[locus - 1][..5],
                locus => genotypes.Average(row => row[locus] * row[locus - 1])
            );

        Assert.Equal(Math.Exp(-2 * 0.0035 * 12_071 / 1164), neighbours[true].Average(), 0.001);
        Assert.Equal(15, neighbours[false].Count());
        Assert.All(neighbours[false], correlation => Assert.Equal(0, correlation, 0.06));
    }

    [Fact]
    public void Epsilon_mixes_the_same_two_parts_and_noise_sets_the_ceiling()
    {
        using var cross = _sandbox.Workspace.Datasets.OpenSimulated(20_000, seed: 0);
        var genotypes = cross.Select([.. Enumerable.Range(0, 30)], []);
        SimulatedTrait Trait(double epsilon) =>
            new(new TraitRecipe(epsilon, CoefficientLaw.Gaussian, 0.2, 4, Seed: 3), 30, temperature: 25);
        var (rows, mixed, additive, epistatic) = (Rows(genotypes), Trait(0.3), Trait(1), Trait(0));

        Assert.All(rows[..50], row => Assert.Equal((0.3 * additive.Value(row)) + (0.7 * epistatic.Value(row)), mixed.Value(row), 1e-12));
        Assert.All(rows[..50], row => Assert.Equal(epistatic.Value(row), epistatic.Value([.. row.Select(x => -x)]), 1e-12));
        Assert.Equal(TraitRecipe.NoiseCeiling(0.2), Score.RSquared(mixed.Measure(genotypes), rows.Select(row => mixed.Value(row))), 0.002);
    }

    [Fact]
    public void A_split_is_a_partition_and_smaller_visible_sets_lie_within_larger_ones()
    {
        Assert.Equal(72_250, Split.BySeed(100_000, 0).Train.Length);
        Gen.Select(Gen.Int[20, 500], Gen.Int[0, 99], Gen.Int[0, 16])
            .Check(100, sample =>
            {
                var (individuals, seed, visible) = sample;
                var split = Split.BySeed(individuals, seed);
                var (fewer, more) = (split.WithVisible(visible), split.WithVisible(visible + 1));

                Assert.Equal(Enumerable.Range(0, individuals), split.NonTest.Concat(split.Test).Order());
                Assert.Equal(visible, fewer.NonTest.Count());
                Assert.Empty(fewer.Train.Except(more.Train).Concat(fewer.Validation.Except(more.Validation)));
            });
    }

    internal static float[][] Rows(IGenotypes genotypes) =>
        [
            .. Enumerable
                .Range(0, genotypes.Individuals)
                .Select(individual =>
                {
                    var row = new float[genotypes.Loci];
                    genotypes.Read(individual, row);
                    return row;
                }),
        ];
}
