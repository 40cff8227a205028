using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Sparse;

/// <summary>The signs of some individuals' calls, a bit each, set where negative. A product of signs is then an XOR.</summary>
internal sealed class SignBits
{
    private readonly ulong[][] _loci;

    public SignBits(Calls calls, int[] individuals)
    {
        Count = individuals.Length;
        _loci = calls.Workers.Map(calls.Loci, locus => Pack<Negative>(calls.Values.Row(locus), individuals));
    }

    /// <summary>What sets a bit.</summary>
    public interface ITest
    {
        static abstract bool Holds(float value, int position);
    }

    public int Count { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong[] Pack<TTest>(ReadOnlySpan<float> values, int[] individuals)
        where TTest : struct, ITest
    {
        var words = new ulong[BitCount.WordsFor(individuals.Length)];
        for (var position = 0; position < individuals.Length; position++)
        {
            words[position / 64] |= (TTest.Holds(values[individuals[position]], position) ? 1UL : 0UL) << position;
        }

        return words;
    }

    public ulong[] Of(int locus) => _loci[locus];

    public ulong[] Of(Term term)
    {
        var words = new ulong[BitCount.WordsFor(Count)];
        Array.ForEach(term.Loci, locus => TensorPrimitives.Xor<ulong>(words, _loci[locus], words));
        return words;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Dot(ulong[] left, ulong[] right) => Count - (2 * BitCount.Differing(left, right));

    /// <summary>A zero counts as negative for every other individual, so that it favours neither sign.</summary>
    public struct Negative : ITest
    {
        public static bool Holds(float value, int position) => (value < 0) | ((value == 0) & (position % 2 == 0));
    }
}
