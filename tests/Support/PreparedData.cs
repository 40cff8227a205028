using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Tests.Support;

/// <summary>What a sweep's experiments would be given.</summary>
/// <param name="Calls">[locus][individual]</param>
internal sealed record PreparedData(
    string[] Ids,
    IReadOnlyList<string> Loci,
    float[][] Calls,
    Dictionary<string, double[]> Traits,
    string Understanding
)
{
    /// <param name="data">The sweep file's data section, without its braces.</param>
    public static PreparedData Of(Sandbox sandbox, string data, params string[] overrides)
    {
        var (read, store) = (Read(sandbox, data, [], overrides), sandbox.Workspace.Datasets);
        using var matrix = store.OpenGenotypes(read.Reference.Genotypes!);
        var individuals = Enumerable.Range(0, matrix.Manifest.Individuals).ToList();
        float Call(int individual, int locus)
        {
            Span<float> value = [0];
            matrix.Read(individual, [locus], value);
            return value[0];
        }

        return new(
            [.. individuals.Select(matrix.Manifest.IdOf)],
            matrix.Manifest.Loci,
            [.. matrix.Manifest.Loci.Select((_, locus) => individuals.Select(individual => Call(individual, locus)).ToArray())],
            read.Environments.ToDictionary(name => name, name => store.GetVector<double>(read.Environment(name).Trait!)),
            read.Understanding
        );
    }

    public static SweepData Read(Sandbox sandbox, string data, string[] notTraits, params string[] overrides) =>
        new(SweepFileReader.Parse($"data: {{{data}}}", "sweep.yaml", sandbox.Root, overrides).Data, sandbox.Workspace, sandbox, notTraits);

    /// <summary>Which allele of a locus is the low one depends on how they are spelt.</summary>
    public void AssertCalls(SmallCross cross)
    {
        Assert.Equal(cross.Loci.Length, Calls.Length);
        foreach (var (locus, calls) in Calls.Index())
        {
            var expected = cross.Calls.Select(row => row[locus] - 1 ?? float.NaN).ToList();
            Assert.Equal(expected.SequenceEqual(calls) ? expected : expected.Select(value => -value), calls);
        }
    }
}
