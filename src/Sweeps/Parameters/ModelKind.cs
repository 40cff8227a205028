namespace GenoPheno.Sweeps.Parameters;

public sealed record ModelKind(string Name, bool IsAttention = false, bool IsMultiEnvironment = false, bool HasPairs = false)
{
    public static IReadOnlyList<ModelKind> All { get; } =
    [
        new("linear"),
        new("pairwise", HasPairs: true),
        new("attention", IsAttention: true),
        new("multi-attention", IsAttention: true, IsMultiEnvironment: true),
    ];

    public static ModelKind Named(string name) => All.First(model => model.Name == name);
}
