using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>A trait in the order of the genotypes' individuals.</summary>
/// <param name="Values">NaN where the individual has none.</param>
/// <param name="Matched">Rows of the phenotype file that found their individual.</param>
public sealed record MatchedTrait(string Name, double[] Values, int Matched, bool ById);

/// <summary>
/// Lines traits up with genotypes: by id where both sides have ids, and otherwise by position, if the counts agree. An individual's
/// replicates are averaged.
/// </summary>
public sealed class TraitMatcher(GenotypeManifest genotypes, bool genotypesHaveIds, Action<string> warn)
{
    private readonly NameIndex _individuals = new(Enumerable.Range(0, genotypes.Individuals).Select(genotypes.IdOf));
    private readonly Dictionary<(string File, IReadOnlyList<string>? Ids), int?[]> _matched = [];
    private readonly HashSet<string> _said = [];

    /// <summary>Whether the user has said which of the genotypes' columns holds their ids.</summary>
    internal bool TrustsIds { get; init; }

    public MatchedTrait Match(Trait trait)
    {
        if (trait.Fault is { } fault)
        {
            throw fault;
        }

        var individuals = IndividualsOf(trait.Place, trait.Ids, trait.Values.Length);
        var (sums, counts) = (new double[genotypes.Individuals], new int[genotypes.Individuals]);
        for (var row = 0; row < individuals.Length; row++)
        {
            if (individuals[row] is { } individual && !double.IsNaN(trait.Values[row]))
            {
                sums[individual] += trait.Values[row];
                counts[individual]++;
            }
        }

        double[] values = [.. sums.Zip(counts, (sum, count) => count == 0 ? double.NaN : sum / count)];
        return values.Where(double.IsFinite).Distinct().Take(2).Count() == 2
            ? new MatchedTrait(
                trait.Name,
                values,
                individuals.Count(individual => individual is not null),
                trait.Ids is not null && genotypesHaveIds
            )
            : throw new InputException(
                trait.Place,
                $"the trait {Wording.Quote(trait.Name)} is constant or empty, so there is nothing to predict; "
                    + "leave it out of data.environments"
            );
    }

    /// <returns>By individual; null where it has no row, or the cell is missing.</returns>
    internal string?[] Match(TextColumn column)
    {
        var (rows, cells) = (column.Cells.ToList(), new string?[genotypes.Individuals]);
        foreach (var (found, cell) in IndividualsOf(column.Place, column.Ids, rows.Count).Zip(rows))
        {
            if (found is { } individual && !Cell.IsMissing(cell) && (cells[individual] ??= cell) != cell)
            {
                throw new InputException(
                    column.Place,
                    $"{Wording.Quote(column.Name)} is both {Wording.Quote(cells[individual])} and {Wording.Quote(cell)} for "
                        + $"{Wording.Quote(genotypes.IdOf(individual))}; it must be the same in all of an individual's rows"
                );
            }
        }

        return cells;
    }

    private int?[] IndividualsOf(Place heading, IReadOnlyList<string>? ids, int rows)
    {
        var file = heading with { Column = 0 };
        if (!_matched.TryGetValue((file.File, ids), out var individuals))
        {
            _matched[(file.File, ids)] = individuals = ids is null || !genotypesHaveIds ? ByPosition(file, ids, rows) : ById(file, ids);
        }

        return individuals;
    }

    private int?[] ByPosition(Place file, IReadOnlyList<string>? ids, int rows)
    {
        if (rows != genotypes.Individuals || ids?.Distinct().Count() < rows)
        {
            throw new InputException(
                file,
                $"it has {rows:N0} rows{(rows == genotypes.Individuals ? " with repeated ids" : "")} and the genotypes have "
                    + $"{genotypes.Individuals:N0} individuals, and without ids on both sides they cannot be matched "
                    + "(see data.genotype_ids, data.phenotype_ids and data.layout)"
            );
        }

        if (ids is not null || genotypesHaveIds)
        {
            Say(
                $"{file.File}: only the {(genotypesHaveIds ? "genotypes" : "phenotypes")} have ids, so individuals are matched by position"
            );
        }

        return [.. Enumerable.Range(0, rows).Cast<int?>()];
    }

    private int?[] ById(Place file, IReadOnlyList<string> ids)
    {
        var spellings = ids.Distinct().ToDictionary(id => id, _individuals.Find);
        var found = OneSpellingEach(file, spellings);
        if (found.Count == 0)
        {
            throw new InputException(
                file,
                $"none of its ids, such as {Wording.Quote(ids[0])}, is among the genotypes', such as {Wording.Quote(genotypes.IdOf(0))} "
                    + "(see data.phenotype_ids, data.genotype_ids, data.layout and data.phenotype_layout)"
            );
        }

        RequireSameStart(file, spellings);
        if (
            found.Where(pair => pair.Key.Length != genotypes.IdOf(pair.Value).Length && Cell.IsNumber(pair.Key)).ToList()
            is [var (id, individual), ..] cut
        )
        {
            Say($"{file.File}: {cut.Count:N0} ids match only as numbers, with other zeros, such as {id} and {genotypes.IdOf(individual)}");
        }

        if (found.Count < Math.Max(spellings.Count, genotypes.Individuals))
        {
            Say(
                $"{file.File}: {found.Count:N0} individuals matched by id; unmatched and left out: "
                    + $"{spellings.Count - found.Count:N0} with only "
                    + $"a phenotype, {genotypes.Individuals - found.Count:N0} with only a genotype"
            );
        }

        if (ids.CountBy(each => each).Where(rows => rows.Value > 1).ToList() is [var first, ..] repeated)
        {
            Say(
                $"{file.File}: replicates are averaged for {Wording.Count(repeated.Count, "repeated id")}, "
                    + $"such as {Wording.Quote(first.Key)}"
            );
        }

        return [.. ids.Select(each => found.TryGetValue(each, out var match) ? match : default(int?))];
    }

    // 7 beside 007 is another individual, but l7 beside L7 may be either that or a replicate.
    private Dictionary<string, int> OneSpellingEach(Place file, Dictionary<string, int?> spellings) =>
        spellings
            .Where(pair => pair.Value is not null)
            .GroupBy(pair => pair.Value!.Value, pair => pair.Key)
            .ToDictionary(
                ids =>
                    ids.Count() == 1 ? ids.First()
                    : ids.Contains(genotypes.IdOf(ids.Key)) && Cell.IsNumber(ids.First()) ? genotypes.IdOf(ids.Key)
                    : throw new InputException(
                        file,
                        $"the id {Wording.Quote(genotypes.IdOf(ids.Key))} is repeated in another letter case or form: {Wording.List(ids)}"
                    ),
                ids => ids.Key
            );

    /// <summary>Rows counted from 0 match all but one of the ids from 1, and each the wrong one.</summary>
    private void RequireSameStart(Place file, Dictionary<string, int?> spellings)
    {
        var count = genotypes.Individuals;
        if (
            !TrustsIds
            && spellings.Count == count
            && spellings.Where(pair => pair.Value is null).Select(pair => pair.Key).ToList() is [var odd]
            && (genotypes.IdOf(0), odd == $"{count}" ? "n" : odd) is ("0", "n") or ("1", "0")
            && IdChoice.Counts(genotypes.Ids ?? [])
            && !spellings.ContainsValue(odd == "0" ? count - 1 : 0)
        )
        {
            throw new InputException(
                file,
                "one file numbers its individuals from 0 and the other from 1, so one side may just count its rows; "
                    + "set data.phenotype_ids to "
                    + "none to match them by position, or data.genotype_ids to the id column to match them as they are"
            );
        }
    }

    private void Say(string warning)
    {
        if (_said.Add(warning))
        {
            warn(warning);
        }
    }
}
