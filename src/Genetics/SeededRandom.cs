using System.IO.Hashing;
using System.Text;

namespace GenoPheno.Genetics;

/// <summary>
/// SplitMix64 (Steele, Lea and Flood 2014). <see cref="Random"/> may change between .NET versions, and results must not.
/// Each purpose has a stream of its own, so drawing more for one never shifts another.
/// </summary>
public sealed class SeededRandom(long seed, string purpose, long index = 0)
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong _state = Mix(Mix(XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(purpose)) + (ulong)seed) + (ulong)index);

    /// <summary>Uniform in [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Uniform in [0, <paramref name="bound"/>).</summary>
    public int Next(int bound) => (int)Math.BigMul(NextBits(), (ulong)bound, out _);

    public double NextExponential() => -Math.Log(1 - NextDouble());

    /// <summary>Standard normal, by the Box-Muller transform.</summary>
    public double NextGaussian() => Math.Sqrt(2 * NextExponential()) * Math.Cos(Math.Tau * NextDouble());

    public T[] Shuffled<T>(IEnumerable<T> items)
    {
        var shuffled = items.ToArray();
        for (var i = shuffled.Length - 1; i > 0; i--)
        {
            var j = Next(i + 1);
            (shuffled[i], shuffled[j]) = (shuffled[j], shuffled[i]);
        }

        return shuffled;
    }

    private ulong NextBits() => Mix(_state += GoldenGamma);

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
