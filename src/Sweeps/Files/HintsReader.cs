using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Genetics.Reading.Genotypes.Sites;
using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Sweeps.Files.Yaml;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Files;

/// <summary>The keys under <c>data</c> that settle how an ambiguous file is read.</summary>
public static class HintsReader
{
    /// <summary>The one setting that takes a list.</summary>
    internal const string LociKey = "loci";

    private const string TraitsKey = "environments";

    internal static IReadOnlyDictionary<string, (Domain Domain, string Meaning)> Settings { get; } =
        new OrderedDictionary<string, (Domain, string)>
        {
            ["layout"] = (Domain.Choice(ReadingHints.Layouts), "What a row of the genotypes is."),
            ["phenotype_layout"] = (Domain.Choice(ReadingHints.PhenotypeLayouts), "What a row of the phenotypes is."),
            ["coding"] = (Domain.Name, "The genotypes' calls in order, such as 0/1/2 or A/H/B; or dna, protein or letters."),
            ["missing"] = (Domain.Anything(), "A number or word that stands for a missing genotype or phenotype, or none."),
            ["decimal"] = (Domain.Choice(ReadingHints.Decimals), "The decimal mark."),
            ["encoding"] = (Domain.Name, "The code page of text that is not Unicode, such as windows-1250."),
            ["genotype_ids"] = (Domain.Name, "The name or number of the genotypes' id column, or none."),
            ["phenotype_ids"] = (Domain.Name, "The name or number of the phenotypes' id column, or none."),
            [LociKey] = (Domain.Name, "The columns that hold genotypes, as names or FIRST..LAST."),
            ["trait_column"] = (Domain.Name, "The column that names a long table's traits, or none if repeated ids are replicates."),
            ["value_column"] = (Domain.Name, "The column that holds a long table's values."),
            ["sheet"] = (Domain.Name, "A workbook's sheet."),
            ["genotype_sheet"] = (Domain.Name, "The genotypes' sheet, where it is another."),
            ["reference"] = (Domain.Name, "The sequence that a column of mutations refers to."),
        };

    /// <summary>For commands that have no sweep file, and take these as <c>--set data.KEY=VALUE</c>.</summary>
    public static ReadingHints FromOverrides(IEnumerable<string> overrides) => Read(DataOf(overrides));

    /// <summary>What <c>--set data.environments</c> names, which settles that a column is a trait.</summary>
    internal static List<string> TraitsOf(IEnumerable<string> overrides) => Names(DataOf(overrides), TraitsKey) ?? [];

    private static MapNode DataOf(IEnumerable<string> overrides)
    {
        var qualified = overrides.Select(assignment =>
            assignment.StartsWith("data.", StringComparison.Ordinal) ? assignment : $"data.{assignment}"
        );
        var root = qualified.Aggregate(new MapNode([], new Place("--set")), Overrides.Apply);
        return (root["data"] as MapNode ?? root).Allowing("key under data", [.. Settings.Keys, TraitsKey]);
    }

    private static List<string>? Names(MapNode data, string key) =>
        data[key]?.OneOrMany($"data.{key}").Select(item => item.Read($"data.{key}", Domain.Name).Text).ToList();

    private static string? Coding(MapNode data, string? text) =>
        text is null ? null
        : Alphabet.Names.FirstOrDefault(name => name.Equals(text, StringComparison.OrdinalIgnoreCase)) is { } alphabet ? alphabet
        : text.Split('/') is { Length: > 1 } calls && !calls.Contains("") && calls.Distinct().Count() == calls.Length ? text
        : throw new InputException(
            data["coding"]!.Place,
            $"data.coding cannot be {Wording.Quote(text)}; list the calls in order, "
                + $"such as {string.Join(", ", ReadingHints.Codings)} or A/H/B, "
                + $"or choose from {string.Join(", ", Alphabet.Names)}"
        );

    internal static ReadingHints Read(MapNode data)
    {
        string? Setting(string key) => data[key]?.Read($"data.{key}", Settings[key].Domain).Text;
        var hints = new ReadingHints
        {
            Layout = Setting("layout"),
            PhenotypeLayout = Setting("phenotype_layout"),
            Coding = Coding(data, Setting("coding")),
            Missing =
                Setting("missing") is var word && ReadingHints.NoIds.Equals(word, StringComparison.OrdinalIgnoreCase)
                    ? ReadingHints.NoIds
                    : word,
            DecimalMark = Setting("decimal"),
            Encoding = Setting("encoding"),
            GenotypeIds = Setting("genotype_ids"),
            PhenotypeIds = Setting("phenotype_ids"),
            Loci = Names(data, LociKey),
            TraitColumn = Setting("trait_column"),
            ValueColumn = Setting("value_column"),
            Sheet = Setting("sheet"),
            GenotypeSheet = Setting("genotype_sheet"),
            Reference = Setting("reference"),
        };
        return hints.Encoding is null || TextDecoding.IsKnown(hints.Encoding)
            ? hints
            : throw new InputException(
                data["encoding"]!.Place,
                $"unknown encoding {Wording.Quote(hints.Encoding)}; use a name such as windows-1250 or shift_jis"
            );
    }
}
