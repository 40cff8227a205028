using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>The phenotype of PLINK's .fam, .tfam or .ped, and the further ones that GEMMA and others put beside it.</summary>
internal static class FamReader
{
    private const int SexColumn = 4;
    private const int FirstTrait = 5;

    public static PhenotypeFile Read(string path, ReadingHints hints, Action<string> warn)
    {
        var rows = Pedigree.Rows(path, hints, warn);
        var (ids, width) = (Pedigree.Ids(rows), rows[0].Cells.Length);
        if (rows.Find(row => row.Cells.Length != width) is { Cells: not null } ragged)
        {
            throw new InputException(ragged.Place, $"ragged row: it has {ragged.Cells.Length:N0} cells, and the first has {width:N0}");
        }

        TextColumn Column(string name, int column) => new(name, new Place(path, 1, column + 1), ids, rows.Select(row => row.Cells[column]));
        var columns = Enumerable
            .Range(FirstTrait, width - FirstTrait)
            .Select(column => Column(column == FirstTrait ? "phenotype" : $"phenotype{column - FirstTrait + 1}", column))
            .ToList();
        var traits = columns.ConvertAll(column =>
        {
            var trait = new TraitColumn(column.Name, column.Place, new Notation('.', IsCertain: true), hints, isPlinks: true);
            rows.ForEach(row => trait.Add(row.Cells[column.Place.Column - 1], row.Place with { Column = column.Place.Column }));
            return trait.Finish(ids, isAlone: true, warn);
        });
        return new(traits, [Column("FID", 0), Column("sex", SexColumn), .. columns], "PLINK's pedigree");
    }
}
