namespace GenoPheno.Models.Sparse;

/// <summary>Dot products of many terms with many others, over the training individuals. Most of a search's time goes here.</summary>
internal interface IProducts
{
    /// <summary>The rows of the lower triangle of Φᵀ Φ.</summary>
    double[][] Gram(Term[] terms);

    /// <summary>Φᵀ X: for each term, its product with each locus.</summary>
    double[][] WithLoci(Term[] terms);

    /// <summary>Φᵀ diag(weights) X, exact enough to rank by.</summary>
    double[][] WithLoci(Term[] terms, float[] weights);

    /// <summary>Φᵀ weights, exact enough to rank by.</summary>
    double[] With(Term[] terms, float[] weights);
}
