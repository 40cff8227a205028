using System.Reflection;

namespace GenoPheno.Sweeps;

public static class Product
{
    /// <summary>Part of every experiment's id. Raised whenever the same parameters and data would train to another result.</summary>
    public const int Numerics = 1;

    public static string Version { get; } =
        typeof(Product).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];
}
