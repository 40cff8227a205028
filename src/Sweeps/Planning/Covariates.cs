using GenoPheno.Genetics;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Planning;

/// <summary>Reads the columns that data.covariates names, each as numbers or as a factor.</summary>
internal static class Covariates
{
    private const int MostLevels = 2000;

    /// <summary>
    /// Whole numbers that are each shared by so many, such as plates, are levels. That fits a straight line too, at a small cost.
    /// </summary>
    private const int IndividualsPerLevel = 10;

    /// <returns>What all of the sweep's experiments have of the data.</returns>
    public static DataReference Store(DataSection section, SweepData data, Workspace workspace, IPlanningLog log)
    {
        var covariates = section.Covariates.Select(column =>
        {
            var (values, isFactor) = Read(column, data.Cells(column.Value, column.Place), section.Hints.DecimalMark, log);
            return new Covariate(workspace.Datasets.PutVector(values), isFactor);
        });
        return data.Reference with
        {
            Groups = data.Partitions.Groups,
            Covariates =
                section.Covariates.Count == 0 ? null : [.. covariates.OrderBy(covariate => covariate.Values, StringComparer.Ordinal)],
        };
    }

    private static (double[] Values, bool IsFactor) Read(Placed<string> column, string?[] cells, string? decimalMark, IPlanningLog log)
    {
        var (name, known) = (Wording.Quote(column.Value), cells.Count(cell => cell is not null));

        // 1,234 alone could be either.
        var hasDecimalComma = decimalMark is null ? cells.Any(cell => cell?.Split(',') is [_, { Length: not 3 }]) : decimalMark == "comma";
        double? Number(string cell) =>
            Domain.ParseNumber(hasDecimalComma ? cell.Replace(".", "", StringComparison.Ordinal).Replace(',', '.') : cell);
        var levels = cells.OfType<string>().Distinct().Index().ToDictionary(level => level.Item, level => (double)level.Index);
        var words = levels.Keys.Where(level => Number(level) is null).ToList();
        var isFactor =
            words.Count > 0
            || (levels.Keys.All(level => double.IsInteger(Number(level)!.Value)) && levels.Count * IndividualsPerLevel <= known);
        var fault =
            levels.Count < 2 ? "is the same for all individuals"
            : words.Count > 0 && (levels.Count > MostLevels || 2 * levels.Count > known)
                ? $"has words, such as {Wording.Quote(words[0])}, and its {levels.Count:N0} values are too many to be a factor's levels"
            : null;
        if (fault is not null)
        {
            throw new InputException(column.Place, $"the covariate {name} {fault}");
        }

        isFactor &= levels.Count <= MostLevels;
        log.Progress($"Covariate {name}: {(isFactor ? $"a factor with {levels.Count:N0} levels" : "a number")}");
        return (Array.ConvertAll(cells, cell => cell is null ? double.NaN : isFactor ? levels[cell] : Number(cell)!.Value), isFactor);
    }
}
