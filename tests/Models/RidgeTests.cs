using GenoPheno.Genetics;
using GenoPheno.Models.Attention;
using GenoPheno.Models.Baselines;
using GenoPheno.Models.Training;

namespace GenoPheno.Tests.Models;

public class RidgeTests
{
    // At the optimum of a ridge problem, each feature's product with the residuals equals its penalty times its weight.
    [Theory]
    [InlineData(400, 7, false)]
    [InlineData(30, 70, false)]
    [InlineData(600, 12, true)]
    [InlineData(300, 70, true)]
    [InlineData(30, 70, true)]
    public void A_fit_solves_the_ridge_problem_with_its_penalties(int individuals, int loci, bool withPairs)
    {
        var (data, x) = Cross(individuals, loci, g => g[0] - (0.5 * g[1]) + (g[2] * g[3]) + 2);
        var fit = RidgeSearch.Fit(data, withPairs, () => { });
        var tensors = fit.Model.ToTensors().ToDictionary(tensor => tensor.Name, tensor => tensor.Values);
        var pairs = withPairs
            ? (from i in Enumerable.Range(0, loci) from j in Enumerable.Range(i + 1, loci - i - 1) select (i, j)).ToList()
            : [];
        var residuals = data
            .Train.Select(g =>
                data.Targets[0][g]
                - tensors["bias"][0]
                - x[g].Zip(tensors["linear"], (a, b) => (double)a * b).Sum()
                - pairs.Sum(pair => (double)tensors["pairwise"][(pair.i * loci) + pair.j] * x[g][pair.i] * x[g][pair.j])
            )
            .ToArray();
        double Pull(Func<float[], double> feature) => data.Train.Sum(g => feature(x[g]) * residuals[g]);

        Assert.Equal(0, Pull(_ => 1), 1e-4 * individuals);
        Assert.All(Enumerable.Range(0, loci), i =>
            Assert.Equal(fit.LinearPenalty * tensors["linear"][i], Pull(g => g[i]), 1e-4 * individuals)
        );
        Assert.All(fit.PairPenalty is null ? [] : pairs, pair =>
            Assert.Equal(
                fit.PairPenalty!.Value * tensors["pairwise"][(pair.i * loci) + pair.j],
                Pull(g => g[pair.i] * g[pair.j]),
                0.01 * Math.Sqrt(individuals * fit.PairPenalty.Value)
            )
        );
    }

    [Fact]
    public void The_products_get_a_penalty_of_their_own()
    {
        var additive = RidgeSearch.Fit(Cross(800, 20, g => g.Sum()).Data, withPairs: true, () => { });
        var epistatic = RidgeSearch.Fit(Cross(800, 20, g => g.Zip(g.Skip(1), (a, b) => a * b).Sum()).Data, withPairs: true, () => { });

        Assert.True(additive.PairPenalty is null || additive.PairPenalty > 30 * additive.LinearPenalty);
        Assert.True(epistatic.LinearPenalty > 30 * epistatic.PairPenalty);
        Assert.InRange(epistatic.ValR2, 0.95, 1);
    }

    private static (TrainingData Data, float[][] X) Cross(int individuals, int loci, Func<float[], double> trait)
    {
        const int Validated = 200;
        var genotypes = EngineCase.Random(new AttentionShape(loci, 1, 1), individuals + Validated, seed: 7).Genotypes;
        var x = Enumerable.Range(0, genotypes.Individuals).Select(_ => new float[loci]).ToArray();
        x.Index().ToList().ForEach(row => genotypes.Read(row.Index, row.Item));
        var noise = new SeededRandom(0, "noise");
        float[] targets = [.. x.Select(row => (float)(trait(row) + (0.3 * noise.NextGaussian())))];
        return (
            new TrainingData(genotypes, [targets], [.. Enumerable.Range(0, individuals)], [.. Enumerable.Range(individuals, Validated)]),
            x
        );
    }
}
