using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>A trait in the order of the genotypes' individuals.</summary>
/// <param name="Values">NaN where the individual has none.</param>
/// <param name="Matched">Rows of the phenotype file that found their individual.</param>
public sealed record MatchedTrait(string Name, double[] Values, int Matched, bool ById);

/// <summary>Lines traits up with genotypes: by id where both sides have ids, and otherwise by position, if the counts agree.</summary>
public sealed class TraitMatcher(GenotypeManifest genotypes, bool genotypesHaveIds, Action<string> warn)
{
    private readonly NameIndex _individuals = new(Enumerable.Range(0, genotypes.Individuals).Select(genotypes.IdOf));
    private readonly Dictionary<string, int?[]> _rowsByFile = [];

    public MatchedTrait Match(Trait trait)
    {
        if (trait.Fault is { } fault)
        {
            throw fault;
        }

        if (!_rowsByFile.TryGetValue(trait.Place.File, out var individuals))
        {
            _rowsByFile[trait.Place.File] = individuals = MatchRows(trait);
        }

        var values = new double[genotypes.Individuals];
        Array.Fill(values, double.NaN);
        for (var row = 0; row < individuals.Length; row++)
        {
            if (individuals[row] is { } individual)
            {
                values[individual] = trait.Values[row];
            }
        }

        return values.Where(double.IsFinite).Distinct().Take(2).Count() == 2
            ? new MatchedTrait(
                trait.Name,
                values,
                individuals.Count(individual => individual is not null),
                trait.Ids is not null && genotypesHaveIds
            )
            : throw new InputException(
                trait.Place,
                $"the trait {Wording.Quote(trait.Name)} is constant or empty, so there is nothing to predict; leave it out of data.environments"
            );
    }

    /// <returns>By individual; null where it has no row, or the cell is missing.</returns>
    internal string?[] Match(TextColumn column)
    {
        var (rows, cells) = (column.Cells.ToList(), new string?[genotypes.Individuals]);
        if (!_rowsByFile.TryGetValue(column.Place.File, out var individuals))
        {
            _rowsByFile[column.Place.File] = individuals = MatchRows(new Trait(column.Name, column.Place, column.Ids, new double[rows.Count]));
        }

        foreach (var (individual, cell) in individuals.Zip(rows).Where(row => row.First is not null && !Text.Cell.IsMissing(row.Second)))
        {
            cells[individual!.Value] = cell;
        }

        return cells;
    }

    private int?[] MatchRows(Trait trait)
    {
        var (file, rows) = (new Place(trait.Place.File, trait.Place.Line), trait.Values.Length);
        if (trait.Ids is null || !genotypesHaveIds)
        {
            if (rows != genotypes.Individuals)
            {
                throw new InputException(
                    file,
                    $"it has {rows:N0} rows and the genotypes have {genotypes.Individuals:N0} individuals, and without ids on both sides they cannot be matched (see data.genotype_ids, data.phenotype_ids and data.layout)"
                );
            }

            if (trait.Ids is not null || genotypesHaveIds)
            {
                warn(
                    $"{file.File}: only the {(genotypesHaveIds ? "genotypes" : "phenotypes")} have ids, so individuals are matched by position"
                );
            }

            return [.. Enumerable.Range(0, rows).Cast<int?>()];
        }

        var individuals = trait.Ids.Select(_individuals.Find).ToArray();
        var found = individuals.Where(individual => individual is not null).ToList();
        if (found.Count == 0)
        {
            throw new InputException(
                file,
                $"none of its ids, such as {Wording.Quote(trait.Ids[0])}, is among the genotypes', such as {Wording.Quote(genotypes.IdOf(0))} (see data.layout and data.phenotype_layout)"
            );
        }

        if (found.CountBy(individual => individual!.Value).FirstOrDefault(count => count.Value > 1) is { Value: > 1 } repeated)
        {
            throw new InputException(file, $"the id {Wording.Quote(genotypes.IdOf(repeated.Key))} is repeated in another letter case");
        }

        if (found.Count < Math.Max(rows, genotypes.Individuals))
        {
            warn(
                $"{file.File}: {found.Count:N0} individuals matched by id; unmatched and left out: {rows - found.Count:N0} with only a phenotype, {genotypes.Individuals - found.Count:N0} with only a genotype"
            );
        }

        return individuals;
    }
}
