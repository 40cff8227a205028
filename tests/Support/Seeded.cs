using CsCheck;

namespace GenoPheno.Tests.Support;

internal static class Seeded
{
    /// <summary>Checks a property on the same cases in every run. CsCheck's own seed fixes only the first.</summary>
    public static void Check<T>(this Gen<T> generator, int cases, Action<T> assert)
    {
        for (var index = 0UL; index < (ulong)cases; index++)
        {
            generator.Sample(assert, seed: new PCG(1, (index + 1) * 0x9E3779B97F4A7C15).ToString(), iter: 1, threads: 1);
        }
    }
}
