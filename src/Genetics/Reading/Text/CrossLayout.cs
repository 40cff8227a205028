namespace GenoPheno.Genetics.Reading.Text;

/// <summary>
/// An R/qtl cross. In "csv", names stand in the first row, chromosomes in the second and perhaps positions in the third, both blank
/// under the phenotypes, which come first. "csvr" is the same with rows and columns swapped. An entry is a phenotype or a marker.
/// </summary>
/// <param name="Phenotypes">How many entries are not markers.</param>
/// <param name="MapLength">The name, chromosome and perhaps position that each entry starts with.</param>
/// <param name="IdEntry">The phenotype that names the individuals, if any does.</param>
internal sealed record CrossLayout(bool IsRotated, int Phenotypes, int MapLength, int? IdEntry)
{
    private const int InspectedCells = 30;

    public static CrossLayout? Of(Table table) =>
        Of(
            [
                .. Enumerable
                    .Range(0, table.Width)
                    .Select(column => table.Sample.Take(InspectedCells).Select(row => row.Cells[column]).ToArray()),
            ],
            isRotated: false
        ) ?? Of([.. table.Sample.Select(row => row.Cells.Take(InspectedCells).ToArray())], isRotated: true);

    /// <summary>The phenotypes, each with its name and the cells of the sampled individuals.</summary>
    public IEnumerable<(int Entry, string Name, string[] Cells)> SampledPhenotypes(Table table) =>
        Enumerable
            .Range(0, Phenotypes)
            .Select(entry => (Entry: entry, All: IsRotated ? table.Sample[entry].Cells : [.. table.Sample.Select(row => row.Cells[entry])]))
            .Select(phenotype => (phenotype.Entry, phenotype.All[0], phenotype.All[MapLength..]));

    public IEnumerable<(int Entry, string Name, string[] Cells)> PossibleIds(Table table) =>
        SampledPhenotypes(table).Where(each => IdChoice.AreNames(each.Cells) && each.Cells.Distinct().Count() == each.Cells.Length);

    /// <summary>With the ids that the user named, or that match the other file's, whatever they are called.</summary>
    public CrossLayout WithIds(Table table, string? hint, string key, IReadOnlyList<KnownNames> known, Action<string> warn)
    {
        var phenotypes = SampledPhenotypes(table).ToList();
        if (hint is not null)
        {
            var named = new NameIndex(phenotypes.Select(phenotype => phenotype.Name)).Find(hint)
                ?? (int.TryParse(hint, out var number) && number >= 1 && number <= Phenotypes ? number - 1 : null);
            return named is not null || hint == ReadingHints.NoIds
                ? this with { IdEntry = named }
                : throw new InputException(table.Start, $"{key} is {Wording.Quote(hint)}, and the cross has no such phenotype");
        }

        var candidates = PossibleIds(table).Select(each => (each.Entry, (string?)each.Name, (IReadOnlyList<string>)each.Cells));
        return this with { IdEntry = new IdChoice(table.Start, known, key, warn).Choose(candidates).Chosen ?? IdEntry };
    }

    private static CrossLayout? Of(List<string[]> entries, bool isRotated)
    {
        if (entries.Count < 2 || entries[0].Length < 3 || entries.Exists(entry => entry[0].Length == 0 || Cell.IsNumber(entry[0])))
        {
            return null;
        }

        var phenotypes = entries.TakeWhile(entry => entry[1].Length == 0).ToList();
        var markers = entries[phenotypes.Count..];
        if (phenotypes.Count == 0 || markers.Count == 0 || !markers.TrueForAll(marker => IsChromosome(marker[1])))
        {
            return null;
        }

        // An ordinary table can have its rows' numbers, under no heading, where csvr has the chromosomes.
        if (isRotated && markers.Count > 3 && markers.DistinctBy(marker => marker[1]).Count() == markers.Count)
        {
            return null;
        }

        // An ordinary table can start with an individual whose first values are blank, so chromosomes must not pass for its calls.
        var hasPositions = phenotypes.TrueForAll(entry => entry[2].Length == 0) && markers.TrueForAll(marker => Cell.IsNumber(marker[2]));
        var calls = markers.SelectMany(marker => marker.Skip(hasPositions ? 3 : 2)).Where(call => !Cell.IsMissing(call)).ToHashSet();
        var areCalls =
            calls.Count > 0 && calls.Count(call => Cell.IsCall(call) || call is "0" or "1" or "2" or "3" or "4" or "-1") * 2 >= calls.Count;
        if (
            !areCalls
            || (
                markers.TrueForAll(marker => calls.Contains(marker[1]))
                && !(hasPositions && markers.Exists(marker => !calls.Contains(marker[2])))
            )
        )
        {
            return null;
        }

        var id = phenotypes.FindIndex(entry => ColumnNames.IsIndividual(entry[0]));
        return new CrossLayout(isRotated, phenotypes.Count, hasPositions ? 3 : 2, id < 0 ? null : id);
    }

    private static bool IsChromosome(string cell) =>
        cell.Length is > 0 and < 20 && (cell == "un" || !Cell.IsMissing(cell)) && !cell.AsSpan().ContainsAny('.', ',');
}
