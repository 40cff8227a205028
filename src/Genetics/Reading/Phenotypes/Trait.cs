namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>One numeric column of a phenotype file.</summary>
/// <param name="Place">Its heading.</param>
/// <param name="Ids">By row; null where the file has none.</param>
/// <param name="Values">By row; NaN where missing.</param>
public sealed record Trait(string Name, Place Place, IReadOnlyList<string>? Ids, double[] Values)
{
    /// <summary>The column's own heading, where the trait is named after its file.</summary>
    public string Heading { get; init; } = Name;

    /// <summary>A standard error or the like, which counts as a trait only when it is asked for by name.</summary>
    public bool IsUncertainty { get; init; }

    /// <summary>The first cell that could not be read. It matters only if the trait is used.</summary>
    public InputException? Fault { get; init; }
}
