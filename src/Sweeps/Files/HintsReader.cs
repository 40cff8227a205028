using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Sweeps.Files.Yaml;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Files;

/// <summary>The keys under <c>data</c> that settle how an ambiguous file is read.</summary>
public static class HintsReader
{
    internal static IReadOnlyDictionary<string, (Domain Domain, string Meaning)> Settings { get; } =
        new OrderedDictionary<string, (Domain, string)>
        {
            ["layout"] = (Domain.Choice(ReadingHints.Layouts), "What a row of the genotypes is."),
            ["phenotype_layout"] = (Domain.Choice(ReadingHints.PhenotypeLayouts), "What a row of the phenotypes is."),
            ["coding"] = (Domain.Choice(ReadingHints.Codings), "The numbers that the genotypes are written in."),
            ["missing"] = (Domain.Whole(-1e9, 1e9, ParameterTable.None), "A number that stands for a missing genotype or phenotype."),
            ["decimal"] = (Domain.Choice(ReadingHints.Decimals), "The decimal mark."),
            ["encoding"] = (Domain.Name, "The code page of text that is not Unicode, such as windows-1250."),
            ["genotype_ids"] = (Domain.Name, "The name or number of the genotypes' id column, or none."),
            ["phenotype_ids"] = (Domain.Name, "The name or number of the phenotypes' id column, or none."),
        };

    /// <summary>For commands that have no sweep file, and take these as <c>--set data.KEY=VALUE</c>.</summary>
    public static ReadingHints FromOverrides(IEnumerable<string> overrides)
    {
        var qualified = overrides.Select(assignment =>
            assignment.StartsWith("data.", StringComparison.Ordinal) ? assignment : $"data.{assignment}"
        );
        var root = qualified.Aggregate(new MapNode([], new Place("--set")), Overrides.Apply);
        return root["data"] is MapNode data ? Read(data.Allowing("key under data", [.. Settings.Keys])) : new ReadingHints();
    }

    internal static ReadingHints Read(MapNode data)
    {
        string? Setting(string key) => data[key]?.Read($"data.{key}", Settings[key].Domain).Text;
        var hints = new ReadingHints
        {
            Layout = Setting("layout"),
            PhenotypeLayout = Setting("phenotype_layout"),
            Coding = Setting("coding"),
            Missing = Setting("missing"),
            DecimalMark = Setting("decimal"),
            Encoding = Setting("encoding"),
            GenotypeIds = Setting("genotype_ids"),
            PhenotypeIds = Setting("phenotype_ids"),
        };
        return hints.Encoding is null || TextDecoding.IsKnown(hints.Encoding)
            ? hints
            : throw new InputException(
                data["encoding"]!.Place,
                $"unknown encoding {Wording.Quote(hints.Encoding)}; use a name such as windows-1250 or shift_jis"
            );
    }
}
