using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Takes one row of a genotype file: an individual's loci, or a locus's individuals.</summary>
/// <param name="name">The row's id or locus name, where the file has them.</param>
/// <param name="values">From -1 to 1, or NaN. Valid only during the call.</param>
internal delegate void GenotypeRowHandler(string? name, Alleles? alleles, ReadOnlySpan<float> values, Place place);

/// <summary>One genotype file whose layout has been worked out. <see cref="GenotypeFormats"/> lists the readers that make one.</summary>
internal abstract class GenotypeSource
{
    /// <summary>For people: "table", "VCF" and so on.</summary>
    public abstract string Format { get; }

    public abstract string Coding { get; }

    public abstract bool RowsAreLoci { get; }

    /// <summary>Whether several such files belong together along their rows.</summary>
    public virtual bool CanBeStacked => true;

    /// <summary>The names along a row, where the file has them.</summary>
    public abstract IReadOnlyList<string>? ColumnNames { get; }

    /// <summary>The alleles of every locus, where one pair serves the whole file.</summary>
    public virtual Alleles? CommonAlleles => null;

    /// <summary>The alleles along a row, where rows are individuals and each locus has its own.</summary>
    public virtual IReadOnlyList<Alleles>? ColumnAlleles => null;

    /// <summary>The heading of the ids, where there was a choice.</summary>
    public string? IdHeading { get; set; }

    /// <summary>Some of the ids, at little cost, where they do not run along a row.</summary>
    public IReadOnlyList<string>? SomeIds { get; init; }

    public abstract void Read(GenotypeRowHandler handle);
}
