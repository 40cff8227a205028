namespace GenoPheno.Sweeps.Experiments;

/// <param name="Trait">The hash of its values in the dataset store; null where they are simulated, and the name is the temperature.</param>
public sealed record EnvironmentData(string Name, string? Trait);

/// <summary>An experiment's data, by content.</summary>
/// <param name="Genotypes">Their hash in the dataset store; null where they are simulated.</param>
/// <param name="Split">Likewise; null where the seed decides.</param>
public sealed record DataReference(int Individuals, string? Genotypes, string? Split, IReadOnlyList<EnvironmentData> Environments)
{
    /// <summary>Lines of text that differ whenever the data do. What is absent adds none, so that new settings leave old ids alone.</summary>
    public IEnumerable<string> Identity() =>
    [
        $"individuals {Individuals}",
        $"genotypes {Genotypes ?? "simulated"}",
        .. Split is null ? (string[])[] : [$"split {Split}"],
        .. Environments.Select(environment => $"trait {environment.Trait ?? "simulated"} {environment.Name}"),
    ];
}
