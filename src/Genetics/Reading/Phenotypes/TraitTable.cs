using System.Text.RegularExpressions;
using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>A table with a row for each individual or plot, or, if it is long, for each value.</summary>
/// <param name="wanted">The traits that the user named, if any.</param>
/// <param name="notTraits">The other columns that the user named.</param>
internal sealed partial class TraitTable(
    PhenotypeIds rows,
    IReadOnlyList<string> wanted,
    IReadOnlyList<string> notTraits,
    Action<string> warn
)
{
    private readonly TableShape _shape = rows.Shape;
    private readonly Table _table = rows.Shape.Table;

    public PhenotypeFile Read(bool holdsGenotypes)
    {
        List<TextColumn> columns =
        [
            .. _shape.Columns.Select(column => new TextColumn(
                _shape.NameOf(column),
                _shape.PlaceOf(column),
                rows.Ids,
                _shape.Cells(column)
            )),
        ];
        var heading = _shape.IdColumn is { } id ? _shape.NameOf(id) : null;
        var file = new PhenotypeFile([], columns, heading is null ? "no ids" : $"ids in {Wording.Quote(heading)}") { IdHeading = heading };
        if (!holdsGenotypes && rows.Ids is not null && LongLayout.Of(_shape, rows.Ids, wanted, warn) is { } layout)
        {
            var (names, values) = (Wording.Quote(_shape.NameOf(layout.TraitColumn)), Wording.Quote(_shape.NameOf(layout.ValueColumn)));
            return file with { Traits = Long(layout, rows.Ids), Reading = $"{file.Reading}, traits in {names}, values in {values}" };
        }

        var traits = new TraitFinder(_shape, [.. wanted, .. notTraits], warn).Find(holdsGenotypes);
        return file with { Traits = NamedAfterFile(Wide(traits)), NotLoci = traits };
    }

    private List<Trait> Wide(int[] columns)
    {
        var traits = Array.ConvertAll(columns, column => Start(_shape.NameOf(column), _shape.PlaceOf(column)));
        foreach (var row in _table.Rows(_shape.HeaderRows))
        {
            for (var i = 0; i < columns.Length; i++)
            {
                traits[i].Add(row[columns[i]], row.Place with { Column = columns[i] + 1 });
            }
        }

        return [.. traits.Select(trait => trait.Finish(rows.Ids, columns.Length == 1, warn))];
    }

    private List<Trait> Long(LongLayout layout, IReadOnlyList<string> ids)
    {
        var traits = new OrderedDictionary<string, (TraitColumn Values, List<string> Ids)>(StringComparer.OrdinalIgnoreCase);
        foreach (var (row, id) in _table.Rows(_shape.HeaderRows).Zip(ids))
        {
            var (name, place) = (row[layout.TraitColumn].ToString(), row.Place with { Column = layout.TraitColumn + 1 });
            if (!traits.TryGetValue(Accents.Decompose(name), out var trait))
            {
                trait = name.Length > 0 ? (Start(name, place), []) : throw new InputException(place, "the trait's name is empty");
                traits[Accents.Decompose(name)] = trait;
            }

            trait.Values.Add(row[layout.ValueColumn], place with { Column = layout.ValueColumn + 1 });
            trait.Ids.Add(id);
        }

        var all = traits.Values.Select(trait => trait.Values.Finish(trait.Ids, traits.Count == 1, warn)).ToList();
        var words = all.FindAll(trait => trait.Fault is not null && trait.Values.All(double.IsNaN) && !wanted.Contains(trait.Name));
        if (words.Count > 0)
        {
            warn($"{_table.Path}: not read as traits, being text: {Wording.List(words.Select(trait => trait.Name))}");
        }

        return [.. all.Except(words)];
    }

    private TraitColumn Start(string name, Place heading) => new(name, heading, _table.Notation, _table.Hints, rows.IsPlinks);

    // Dryad's yeast files each hold one environment's "Fitness", and carry the environment in their name.
    private List<Trait> NamedAfterFile(List<Trait> traits)
    {
        var stem = PhenotypeReader.Stem(_table.Path);
        var dryad = DryadName().Match(stem);
        return traits.Count(trait => !trait.IsUncertainty) == 1 && (dryad.Success || !_shape.HasHeader)
            ? traits.ConvertAll(trait => trait.IsUncertainty ? trait : trait with { Name = dryad.Success ? dryad.Groups[1].Value : stem })
            : traits;
    }

    [GeneratedRegex("^pheno_data_(.+)$", RegexOptions.IgnoreCase)]
    private static partial Regex DryadName();
}
