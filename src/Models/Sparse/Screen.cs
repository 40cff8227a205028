using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Sparse;

/// <summary>
/// Tries every set of some loci of one order, since a pure interaction leaves no trace in lower ones. It takes only the individuals with
/// the most extreme residuals, each of whom tells as much as several others, and only signs, so that a set costs a few XORs and popcounts.
/// </summary>
internal sealed class Screen
{
    /// <summary>Beyond the outer 54% of a normal distribution, more signs add more noise than signal.</summary>
    private const double MostUsefulShare = 0.54;

    /// <summary>With more calls near 0 than this, as among heterozygotes, it pays to leave those out of each count.</summary>
    private const double ToleratedZeros = 0.1;

    /// <summary>A set with a z-score under 3 is not worth a second look.</summary>
    private const double LeastScore = 9;

    private const int PerLocus = 100;

    private readonly Workers _workers;
    private readonly int[] _loci;
    private readonly int _individuals;
    private readonly ulong[] _residual;
    private readonly ulong[][] _signs;
    private readonly ulong[][]? _masks;

    public Screen(Calls calls, int[] loci, float[] residual, int mostIndividuals)
    {
        var (ranked, keys) = (Enumerable.Range(0, residual.Length).ToArray(), residual.ToArray());
        Array.Sort(keys, ranked);
        var half = (int)Math.Min(mostIndividuals, MostUsefulShare * residual.Length) / 2;
        int[] extremes = [.. ranked[..half], .. ranked[^half..]];

        (_workers, _loci, _individuals) = (calls.Workers, loci, extremes.Length);
        float[] sides = [.. Enumerable.Repeat(-1f, half), .. Enumerable.Repeat(1f, half)];
        _residual = SignBits.Pack<SignBits.Negative>(sides, [.. Enumerable.Range(0, sides.Length)]);
        _signs = _workers.Map(loci.Length, index => SignBits.Pack<SignBits.Negative>(calls.Values.Row(loci[index]), extremes));
        var masks = _workers.Map(loci.Length, index => SignBits.Pack<FarFromZero>(calls.Values.Row(loci[index]), extremes));
        var clear = masks.Sum(mask => mask.Sum(word => (double)ulong.PopCount(word)));
        _masks = clear < (1 - ToleratedZeros) * loci.Length * extremes.Length ? masks : null;
    }

    /// <summary>The number of sets of one order.</summary>
    public static double Sets(int loci, int order) =>
        Enumerable.Range(0, order).Aggregate(1.0, (sets, taken) => sets * Math.Max(0, loci - taken) / (taken + 1));

    /// <summary>The best sets, best first. Of those that share their first two loci only one is kept, which spreads them out.</summary>
    public IEnumerable<Term> Best(int order) =>
        _workers
            .Map(Math.Max(0, _loci.Length - order + 1), first => new Walk(this, order).From(first))
            .SelectMany(found => found)
            .OrderByDescending(candidate => candidate.Score)
            .Select(candidate => candidate.Term);

    private struct FarFromZero : SignBits.ITest
    {
        public static bool Holds(float value, int position) => Math.Abs(value) > 1f / 3;
    }

    /// <summary>Goes through sets depth first, keeping the product of the residual and the loci so far at each depth.</summary>
    private sealed class Walk(Screen screen, int order)
    {
        private readonly int[] _path = new int[order];
        private readonly int[] _best = new int[order];
        private readonly ulong[][] _signs = Scratch(screen, order);
        private readonly ulong[][] _masks = Scratch(screen, order);
        private double _bestScore;

        public List<Candidate> From(int first)
        {
            var found = new List<Candidate>();
            Enter(0, first);
            for (var second = first + 1; second <= screen._loci.Length - order + 1; second++)
            {
                _bestScore = LeastScore;
                Visit(1, second, second + 1);
                if (_bestScore > LeastScore)
                {
                    found.Add(new Candidate(Term.Of(Array.ConvertAll(_best, index => screen._loci[index])), _bestScore));
                }

                if (order > 3)
                {
                    screen._workers.Pulse();
                }
            }

            return [.. found.OrderByDescending(candidate => candidate.Score).Take(PerLocus)];
        }

        private static ulong[][] Scratch(Screen screen, int order) =>
            [.. Enumerable.Range(0, order).Select(_ => new ulong[screen._residual.Length])];

        private void Enter(int depth, int locus)
        {
            _path[depth] = locus;
            TensorPrimitives.Xor<ulong>(depth == 0 ? screen._residual : _signs[depth - 1], screen._signs[locus], _signs[depth]);
            if (screen._masks is { } masks)
            {
                TensorPrimitives.BitwiseAnd<ulong>(depth == 0 ? masks[locus] : _masks[depth - 1], masks[locus], _masks[depth]);
            }
        }

        private void Visit(int depth, int from, int to)
        {
            if (depth < order - 1)
            {
                for (var locus = from; locus < to; locus++)
                {
                    Enter(depth, locus);
                    Visit(depth + 1, locus + 1, screen._loci.Length - (order - depth - 2));
                }
            }
            else if (screen._masks is { } masks)
            {
                FinishMasked(masks, from, to);
            }
            else
            {
                Finish(from, to);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Finish(int from, int to)
        {
            var (product, signs, count) = (_signs[^2], screen._signs, screen._individuals);
            var least = _bestScore * count;
            for (var locus = from; locus < to; locus++)
            {
                double dot = count - (2 * BitCount.Differing(product, signs[locus]));
                if (dot * dot > least)
                {
                    least = dot * dot;
                    Keep(locus, least / count);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void FinishMasked(ulong[][] masks, int from, int to)
        {
            for (var locus = from; locus < to; locus++)
            {
                var count = BitCount.Intersect(_masks[^2], masks[locus], _masks[^1]);
                double dot = count - (2 * BitCount.Differing(_signs[^2], screen._signs[locus], _masks[^1]));
                if (dot * dot > _bestScore * count)
                {
                    Keep(locus, dot * dot / count);
                }
            }
        }

        private void Keep(int last, double score)
        {
            (_path[^1], _bestScore) = (last, score);
            _path.CopyTo(_best, 0);
        }
    }
}
