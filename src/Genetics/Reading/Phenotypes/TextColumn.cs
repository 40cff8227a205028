namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>Any column of a phenotype file, as it is written. Its cells are read only when they are asked for.</summary>
/// <param name="Place">Its heading.</param>
/// <param name="Ids">By row; null where the file has none.</param>
internal sealed record TextColumn(string Name, Place Place, IReadOnlyList<string>? Ids, IEnumerable<string> Cells);
