using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Reads one or several genotype files, of any format, as one matrix.</summary>
public static class GenotypeFiles
{
    /// <summary>Reads everything and keeps nothing.</summary>
    public static (GenotypeImport Import, GenotypeManifest Manifest) Inspect(IReadOnlyList<string> paths, ReadingContext context) =>
        Read(paths, context, null, _ => { });

    /// <summary>Several files are stacked along their rows where they agree in all else, and otherwise joined by their names.</summary>
    internal static (GenotypeImport Import, GenotypeManifest Manifest) Read(
        IReadOnlyList<string> paths,
        ReadingContext context,
        GenotypeWriter? writer,
        Action<string> report
    )
    {
        var warnings = new List<string>();
        var parts = Open([.. paths.DistinctBy(path => PlinkFiles.Around(path)?.Bed ?? path)], context, warnings.Add);
        var first = parts[0].Source;
        using var joined = parts.TrueForAll(part => Agree(first, part.Source)) ? null : new JoinedSource(warnings.Add);
        var stack = new GenotypeStack(joined ?? first, writer);
        foreach (var (path, source) in parts)
        {
            report($"Reading {path}");
            (joined is null ? stack.Add : (Action<GenotypeSource, string>)joined.Add)(source, path);
        }

        if (joined is not null)
        {
            stack.Add(joined, paths[0]);
        }

        var (manifest, labels) = stack.Describe();
        if (!stack.Varies && context.KnownLoci.Count == 0)
        {
            throw new InputException(
                new Place(paths[0]),
                $"read as {Sites.SequencePattern.Without(labels.Coding)}, every call is the same or missing, "
                    + "so there is nothing to learn from"
            );
        }

        var layout =
            first.RowsAreLoci && first.CanBeStacked ? ReadingHints.LociInRows : context.Hints.Layout ?? ReadingHints.IndividualsInRows;
        var hash = writer?.Finish(manifest, (joined ?? first).RowsAreLoci) ?? "";
        var import = new GenotypeImport(
            hash,
            first.Format,
            layout,
            labels,
            stack.Ids is not null,
            stack.Loci is not null,
            stack.Missing,
            warnings
        );
        return (import with { IdHeading = first.IdHeading }, manifest);
    }

    private static List<(string Path, GenotypeSource Source)> Open(List<string> paths, ReadingContext context, Action<string> warn)
    {
        var parts = new List<(string Path, GenotypeSource Source)>();
        context = context with { IsPart = paths.Count > 1 };
        foreach (var path in paths)
        {
            var source = GenotypeFormats.Open(path, context, warn);
            if (paths.Count > 1 && !source.CanBeStacked)
            {
                throw new InputException(
                    new Place(path),
                    "an array in Fortran's order cannot be joined with other files; save it in C's order"
                );
            }

            if (parts is [var (_, first), ..] && source.CommonAlleles != first.CommonAlleles)
            {
                throw new InputException(
                    new Place(path, 1),
                    "its alleles differ from those of the first genotype file; if each locus has its own, set data.coding to dna, "
                        + "protein or letters"
                );
            }

            // A later part may be too small to show its own coding.
            parts.Add((path, source));
            if (paths.Count > 1 && parts.Count == 1)
            {
                var coding = Sites.SequencePattern.Without(source.Coding);
                var isInherited = ReadingHints.Codings.Contains(coding) || Sites.Alphabet.Names.Contains(coding);
                context = context with
                {
                    Hints = isInherited ? context.Hints with { Coding = coding } : context.Hints,
                    UsualAlleles = source.CommonAlleles ?? context.UsualAlleles,
                };
            }
        }

        return parts;
    }

    private static bool Agree(GenotypeSource first, GenotypeSource other) =>
        first == other
        || (
            first.RowsAreLoci == other.RowsAreLoci
            && (first.ColumnNames ?? []).SequenceEqual(other.ColumnNames ?? [])
            && (first.ColumnAlleles ?? []).SequenceEqual(other.ColumnAlleles ?? [])
        );
}
