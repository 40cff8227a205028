using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Tests.Sweeps;

/// <summary>The manual's reference follows the tables in the source.</summary>
public sealed class ReferenceTests
{
    private static string Manual => string.Concat(Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(File.ReadAllText));

    [Fact]
    public void The_parameters_are_as_the_table_has_them()
    {
        var rows = ParameterTable.All.Select(row => $"| `{row.Name}` | {row.Meaning} | {row.Domain} | {row.Default} | {row.Audience} |\n");

        Assert.True(
            Manual.Contains(string.Concat(rows), StringComparison.Ordinal),
            $"docs/sweep-file.md should have:\n{string.Concat(rows)}"
        );
    }

    [Fact]
    public void Every_key_is_documented() =>
        Assert.All(
            SweepFileReader.Keys.Concat(DataSectionReader.Keys).Concat(SearchSectionReader.Settings.Keys).Concat(ModelsSectionReader.Keys),
            key => Assert.Contains($"`{key}`", Manual)
        );
}
