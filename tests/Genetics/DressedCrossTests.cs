using System.Text.RegularExpressions;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Sweeps.Files;

namespace GenoPheno.Tests.Genetics;

public sealed class DressedCrossTests : IDisposable
{
    /// <summary>The variable asks for a longer search.</summary>
    private static readonly int Cases = int.Parse(Environment.GetEnvironmentVariable("GENOPHENO_TEST_CROSSES") ?? "100", null);

    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public void A_cross_in_any_dress_gives_the_clean_result_or_names_a_key_that_does()
    {
        var refused = 0;

        Assert.All(Enumerable.Range(0, Cases).Select(seed => new DressedCross(seed)), dress =>
        {
            var (genotypes, phenotypes) = (_sandbox.Write("g", dress.Genotypes), _sandbox.Write("p", dress.Phenotypes));
            var settings = new List<string>();

            var data = ReadAsTold(dress, settings);

            Assert.Equal(dress.Ids, data.Ids);
            Assert.Equal(dress.Cross.Loci, data.Loci);
            data.AssertCalls(dress.Cross);
            Assert.Equal(dress.Trait, data.Traits["yield"]);
            if (settings.Count > 0)
            {
                refused++;
                var inspection = Inspection.Of([genotypes], [phenotypes], HintsReader.FromOverrides(settings));
                Assert.Equal(dress.Trait.Average(), inspection.Traits.Single(trait => trait.Name == "yield").Mean);
            }
        });

        Assert.InRange(refused, 1, Cases / 2);
    }

    private PreparedData ReadAsTold(DressedCross dress, List<string> settings)
    {
        while (true)
        {
            try
            {
                return PreparedData.Of(_sandbox, "genotypes: g, phenotypes: p", [.. settings]);
            }
            catch (InputException refusal)
            {
                var named = Regex
                    .Matches(refusal.Message, @"data\.(\w+)")
                    .Select(key => key.Groups[1].Value)
                    .Where(dress.Answers.ContainsKey);
                var setting = named.Select(key => $"data.{key}='{dress.Answers[key]}'").Except(settings).FirstOrDefault();
                Assert.True(setting is not null, $"No key settles: {refusal.Message}");
                settings.Add(setting);
            }
        }
    }
}
