namespace GenoPheno.Models.Sparse;

/// <summary>How far loci, and terms, stand in for each other.</summary>
internal sealed class Linkage
{
    /// <summary>Enough individuals to tell a near copy of a term from a stranger.</summary>
    private const int Sampled = 512;

    /// <summary>
    /// A locus that correlates at r with the one before counts as 1 - exp(-15 (1 - |r|)) of a new test. That follows the chance that
    /// a scan passes z = 5 there and not just before (Siegmund 1985, Sequential Analysis).
    /// </summary>
    private const double Decay = 15;

    private const double Linked = 0.5;
    private const double Alike = 0.75;

    private readonly SignBits _sample;
    private readonly double[] _withPrevious;
    private readonly double[] _novelty;
    private readonly double[] _means;
    private readonly ulong[] _ones;

    public Linkage(Calls calls)
    {
        var sampled = Math.Min(Sampled, calls.Individuals);
        _sample = new SignBits(calls, [.. Enumerable.Range(0, sampled).Select(index => (int)((long)index * calls.Individuals / sampled))]);
        _ones = _sample.Of(Term.Intercept);
        _means = [.. Enumerable.Range(0, calls.Loci).Select(locus => Mean(_sample.Of(locus)))];
        Varying = [.. Enumerable.Range(0, calls.Loci).Where(calls.Varies)];
        _withPrevious = calls.Workers.Map(calls.Loci, locus => locus > 0 ? Math.Abs(Correlation(calls, locus - 1, locus)) : 0);
        _novelty = Array.ConvertAll(Varying, locus => 1 - Math.Exp(-Decay * Math.Max(0, 1 - _withPrevious[locus])));
        EffectiveLoci = _novelty.Sum();
    }

    /// <summary>The loci that can be part of a term.</summary>
    public int[] Varying { get; }

    /// <summary>As many independent loci would give as many chances of a false find.</summary>
    public double EffectiveLoci { get; }

    /// <summary>Whether no linked neighbour of a locus scores higher.</summary>
    public bool IsPeak(double[] scores, int locus) =>
        !(_withPrevious[locus] > Linked && scores[locus - 1] >= scores[locus])
        && !(locus + 1 < scores.Length && _withPrevious[locus + 1] > Linked && scores[locus + 1] > scores[locus]);

    /// <summary>Roughly, the correlation of two loci.</summary>
    public double Between(int left, int right) => Correlation((_sample.Of(left), _means[left]), (_sample.Of(right), _means[right]));

    /// <summary>At most so many loci, evenly spread by linkage.</summary>
    /// <param name="phase">From 0 to 1; another gives other loci.</param>
    public int[] Thinned(int count, double phase)
    {
        if (count >= Varying.Length)
        {
            return Varying;
        }

        var (kept, position) = (new List<int>(), phase);
        foreach (var (locus, novelty) in Varying.Zip(_novelty))
        {
            position += novelty * count / EffectiveLoci;
            if (position >= 1)
            {
                kept.Add(locus);
                position %= 1;
            }
        }

        return [.. kept];
    }

    /// <summary>Leaves out terms much like an earlier one, or one strong term's stand-ins would crowd out the rest.</summary>
    public IEnumerable<Term> Unlike(IEnumerable<Term> terms)
    {
        var seen = new List<(ulong[], double)>();
        foreach (var term in terms)
        {
            var bits = _sample.Of(term);
            var sketch = (bits, Mean(bits));
            if (!seen.Exists(other => Math.Abs(Correlation(sketch, other)) > Alike))
            {
                seen.Add(sketch);
                yield return term;
            }
        }
    }

    private static double Correlation(Calls calls, int left, int right) =>
        calls.Varies(left) && calls.Varies(right)
            ? ((Calls.Dot(calls.Values.Row(left), calls.Values.Row(right)) / calls.Individuals) - (calls.Means[left] * calls.Means[right]))
                / Math.Sqrt(calls.Variance(left) * calls.Variance(right))
            : 0;

    private double Mean(ulong[] bits) => (double)_sample.Dot(bits, _ones) / _sample.Count;

    private double Correlation((ulong[] Bits, double Mean) left, (ulong[] Bits, double Mean) right) =>
        (((double)_sample.Dot(left.Bits, right.Bits) / _sample.Count) - (left.Mean * right.Mean))
        / Math.Sqrt(Math.Max(1e-12, (1 - (left.Mean * left.Mean)) * (1 - (right.Mean * right.Mean))));
}
