namespace GenoPheno.Models.Sparse;

/// <summary>A product of distinct loci. That of none is the intercept.</summary>
internal readonly struct Term : IEquatable<Term>
{
    private Term(int[] loci) => Loci = loci;

    public static Term Intercept { get; } = new([]);

    /// <summary>Ascending.</summary>
    public int[] Loci { get; }

    public int Order => Loci.Length;

    public static Term Of(params ReadOnlySpan<int> loci)
    {
        var sorted = loci.ToArray();
        Array.Sort(sorted);
        return new Term(sorted);
    }

    public bool Has(int locus) => Loci.AsSpan().Contains(locus);

    public Term With(int locus) => Of([.. Loci, locus]);

    public Term Without(int locus) => new(Array.FindAll(Loci, other => other != locus));

    public bool Equals(Term other) => Loci.AsSpan().SequenceEqual(other.Loci);

    public override bool Equals(object? obj) => obj is Term other && Equals(other);

    public override int GetHashCode() => Loci.Aggregate(0, HashCode.Combine);
}

/// <param name="Score">Roughly the square of its z-score against the residual.</param>
internal readonly record struct Candidate(Term Term, double Score);
