using System.Numerics;
using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Models.Sparse;
using GenoPheno.Numerics;
using GenoPheno.Tests.Rivals;

namespace GenoPheno.Tests.Sparse;

/// <summary>The fast arithmetic against plain sums.</summary>
public class SparseArithmeticTests
{
    private static readonly Workers Two = new(() => 2, () => { });
    private static readonly Term[] Terms = [Term.Intercept, Term.Of(3), Term.Of(4, 0), Term.Of(1, 2, 5), Term.Of(0, 1, 2, 3)];

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    [InlineData(124)]
    [InlineData(400)]
    public void Bits_are_counted_rightly_however_many_are_set(int words)
    {
        var random = new SeededRandom(0, "bits");
        ulong Word() => ((ulong)random.Next(int.MaxValue) << 33) ^ (ulong)random.Next(int.MaxValue);
        ulong[] Draw() => [.. Enumerable.Range(0, words).Select(_ => Word())];
        var (left, right, mask) = (Draw(), Draw(), Draw());

        var differing = left.Zip(right, mask).Sum(word => BitOperations.PopCount((word.First ^ word.Second) & word.Third));
        Assert.Equal(differing, BitCount.Differing(left, right, mask));
        Assert.Equal(left.Zip(right).Sum(word => BitOperations.PopCount(word.First & word.Second)), BitCount.Intersect(left, right, mask));
        Assert.Equal(64 * words, BitCount.Differing(left, Array.ConvertAll(left, word => ~word)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Products_are_the_plain_sums(bool isPacked)
    {
        var panel = Panel.Draw(2300, 6, x => 0.5 * x[0] * x[4], noise: 1, isPacked ? null : random => (float)random.NextDouble());
        using var calls = CallsOf(panel);
        IProducts products = isPacked ? new PackedProducts(calls) : new DenseProducts(calls);
        var weights = panel.Data.Targets[0];
        double Sum(Term left, Term right, bool isWeighted) =>
            panel.Calls.Select((x, row) => (isWeighted ? weights[row] : 1) * Product(x, [.. left.Loci, .. right.Loci])).Sum();

        Assert.Equal(isPacked, PackedProducts.Suits(calls));
        AssertNear(Triangle(Terms, (row, column) => Sum(row, column, false)).SelectMany(row => row), products.Gram(Terms), 0.01);
        AssertNear(Terms.SelectMany(row => calls.Singles.Select(locus => Sum(row, locus, false))), products.WithLoci(Terms), 0.01);

        // Rounding the weights may move a sum by a fraction of its standard error, which is 50.
        var tolerance = isPacked ? 30 : 0.01;
        var weighted = Terms.SelectMany(row => calls.Singles.Select(locus => Sum(row, locus, true)));
        AssertNear(weighted, products.WithLoci(Terms, weights), tolerance);
        AssertNear(Terms.Select(row => Sum(row, Term.Intercept, true)), [products.With(Terms, weights)], tolerance);
    }

    [Theory]
    [InlineData(60, 20)]
    [InlineData(20, 60)]
    public void The_ridge_term_gives_the_products_of_a_mixed_model(int individuals, int loci)
    {
        var panel = Panel.Draw(individuals, loci, Panel.Epistatic);
        using var calls = CallsOf(panel);
        var (background, targets) = (new Background(calls, new PackedProducts(calls)), panel.Data.Targets[0]);
        background.Tune(targets, individuals);

        var kinship = Triangle(panel.Calls, (one, other) => Calls.Dot(one, other) / background.Penalty);
        var covariance = Cholesky.Factor(kinship, 1, () => { })!;
        var columns = Terms.Select(calls.Expand).Append(targets).Select(Score.Widen).ToArray();
        var expected = Triangle(columns, (row, column) => covariance.Solve(row).Zip(column, (a, b) => a * b).Sum());

        AssertNear(expected.SelectMany(row => row), background.Gram(Terms, targets), 1e-3);
    }

    [Fact]
    public void A_better_stand_in_takes_a_terms_place_though_it_could_not_pay_beside_it()
    {
        // Two columns that correlate at 0.99, in 1,000 individuals. The targets are the second, with noise of variance 1.
        double[][] gram = [[1000], [0, 1000], [0, 990, 1000], [0, 990, 1000, 2000]];
        var stepwise = new Stepwise(gram, [0, 30, 30], 1000, Two);

        stepwise.Select(incumbents: 2, most: 10);

        Assert.Equal([0, 2], stepwise.Used);
        Assert.Equal(1, stepwise.Effect(2), 1e-9);
    }

    [Fact]
    public void A_screen_reaches_the_first_and_the_last_loci()
    {
        foreach (var loci in (int[][])[[0, 1], [10, 11], [0, 1, 2], [9, 10, 11], [0, 5, 10, 11], [7, 8, 9, 10, 11]])
        {
            var panel = Panel.Draw(300, 12, x => Product(x, loci));
            using var calls = CallsOf(panel);

            Assert.Equal(loci, new Screen(calls, [.. Enumerable.Range(0, 12)], panel.Data.Targets[0], 2048).Best(loci.Length).First().Loci);
        }
    }

    private static double Product(float[] calls, int[] loci) => loci.Aggregate(1.0, (product, locus) => product * calls[locus]);

    private static double[][] Triangle<T>(T[] items, Func<T, T, double> product) =>
        [.. items.Select((row, index) => Array.ConvertAll(items[..(index + 1)], column => product(row, column)))];

    private static Calls CallsOf(Panel panel) => new(panel.Data.Genotypes, panel.Everybody.Individuals, Two);

    private static void AssertNear(IEnumerable<double> expected, double[][] rows, double tolerance) =>
        Assert.Equal(expected, rows.SelectMany(row => row), (left, right) => Math.Abs(left - right) <= tolerance);
}
