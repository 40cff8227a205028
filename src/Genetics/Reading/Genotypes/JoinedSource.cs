using System.Runtime.InteropServices;
using GenoPheno.Genetics.Reading.Genotypes.Formats;
using GenoPheno.Genetics.Reading.Genotypes.Sites;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>
/// Files that differ in their individuals or their alleles, such as VCFs in batches of samples, joined by id, site and allele. Each is
/// first copied to a temporary file, from which a site can be read wherever it stands.
/// </summary>
internal sealed class JoinedSource : GenotypeSource, IDisposable
{
    private const double MostUncovered = 1 / 3.0;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("genopheno-");
    private readonly List<Part> _parts = [];
    private readonly OrderedDictionary<string, int> _ids = [];
    private readonly OrderedDictionary<string, List<Piece>> _sites = [];
    private readonly Action<string> _warn;
    private GenotypeSource? _first;

    public JoinedSource(Action<string> warn) => _warn = warn;

    public override string Format => _first!.Format;

    public override string Coding => _first!.Coding;

    public override bool RowsAreLoci => true;

    public override IReadOnlyList<string> ColumnNames => field ??= [.. _ids.Keys];

    public void Add(GenotypeSource source, string path)
    {
        var (copy, rowNames, rowAlleles) = (
            Path.Combine(_folder.FullName, $"{_parts.Count}"),
            new UniqueNames(source.RowsAreLoci ? "locus" : "id"),
            new List<Alleles?>()
        );
        InputException Unnamed() =>
            new(
                new Place(path, 1),
                "its layout or header differ from those of the first genotype file, and without names they cannot be joined"
            );
        using (var stream = File.Create(copy))
        {
            source.Read(
                (name, alleles, values, place) =>
                {
                    rowNames.Add(name ?? throw Unnamed(), place);
                    rowAlleles.Add(alleles);
                    stream.Write(MemoryMarshal.AsBytes(values));
                }
            );
        }

        var columns =
            rowNames.Names.Count == 0
                ? throw new InputException(new Place(path), "the file holds no genotypes")
                : source.ColumnNames ?? throw Unnamed();
        var (ids, loci) = source.RowsAreLoci ? (columns, rowNames.Names) : (rowNames.Names, columns);
        int[] individuals = [.. ids.Select(id => _ids.TryAdd(id, _ids.Count) ? _ids.Count - 1 : _ids[id])];
        _parts.Add(new Part(path, new MappedFile(copy), individuals, source.RowsAreLoci ? (individuals.Length, 1) : (1, loci.Count)));
        _first ??= source;
        foreach (var (index, name) in loci.Index())
        {
            var alleles = source.CommonAlleles ?? (source.RowsAreLoci ? rowAlleles[index] : source.ColumnAlleles?[index]);
            var locus = new Locus(name, alleles ?? new Alleles("", ""));
            var site = source.Format == RawReader.Format ? RawReader.Split(name)!.Value.Site : locus.Site;
            _sites.TryAdd(site, []);
            _sites[site].Add(new Piece(_parts[^1], index, locus, alleles is not null));
        }
    }

    public override void Read(GenotypeRowHandler handle)
    {
        var covered = _sites.Values.Sum(pieces => pieces.DistinctBy(piece => piece.Part).Sum(piece => (long)piece.Part.Individuals.Length));
        var uncovered = 1 - ((double)covered / _sites.Count / _ids.Count);
        if (uncovered > 0)
        {
            var (file, gap) = (
                _parts[^1].Path,
                $"the genotype files differ in their loci or individuals, so that {uncovered:P1} of the calls are in none"
            );
            _warn(
                uncovered <= MostUncovered
                    ? $"{file}: {gap}, and are missing"
                    : throw new InputException(new Place(file, 1), $"{gap}; do they belong together?")
            );
        }

        var values = new float[_ids.Count];
        foreach (var (site, pieces) in _sites)
        {
            RequireOnce(site, pieces);
            var parts = pieces.GroupBy(piece => piece.Part).ToList();
            foreach (var locus in LociOf(site, pieces))
            {
                Array.Fill(values, float.NaN);
                parts.ForEach(part => Fill(locus, [.. part], values));
                handle(locus.Name, pieces[0].NamesAlleles ? locus.Alleles : null, values, new Place(pieces[0].Part.Path));
            }
        }
    }

    public void Dispose()
    {
        _parts.ForEach(part => part.Values.Dispose());
        _folder.Delete(recursive: true);
    }

    private static Locus[] LociOf(string site, List<Piece> pieces)
    {
        List<string> alleles =
        [
            .. pieces
                .SelectMany(piece => new[] { piece.Locus.Alleles.Low, piece.Locus.Alleles.High })
                .Where(allele => allele.Length > 0)
                .Distinct(),
        ];
        var (name, (low, high)) = pieces[0].Locus;
        var other = alleles.Find(allele => allele != low && allele != high) ?? "";
        return alleles.Count > 2
            ? Locus.Of(site, alleles)
            : [new Locus(name, low.Length == 0 ? new Alleles(other, high) : new Alleles(low, high.Length == 0 ? other : high))];
    }

    private static void Fill(Locus locus, Piece[] pieces, float[] values)
    {
        var (low, high) = locus.Alleles;
        var piece = Array.Find(pieces, each => each.Locus.Alleles.High == high) ?? pieces[0];
        var own = piece.Locus.Alleles;

        // A part that lacks the allele has none of it wherever it has a call. One that counts an allele with no name says nothing.
        var (scale, shift) =
            !piece.NamesAlleles || (high.Length > 0 && own.High == high) || (low.Length > 0 && own.Low == low) ? (1f, 0)
            : (high.Length > 0 && own.Low == high) || (low.Length > 0 && own.High == low) ? (-1f, 0)
            : own is ("", "") && locus.Alleles != own ? (float.NaN, 0)
            : (0f, -1);
        var part = piece.Part;
        for (var i = 0; i < part.Individuals.Length; i++)
        {
            values[part.Individuals[i]] =
                (scale * part.Values.Slice<float>((piece.Index * part.Strides.Locus) + (i * part.Strides.Individual), 1)[0]) + shift;
        }
    }

    private void RequireOnce(string site, List<Piece> pieces)
    {
        var seen = new bool[_ids.Count];
        foreach (var part in pieces.Select(piece => piece.Part).Distinct())
        {
            foreach (var individual in part.Individuals)
            {
                seen[individual] = !seen[individual]
                    ? true
                    : throw new InputException(
                        new Place(part.Path),
                        $"repeated id {Wording.Quote(ColumnNames[individual])}: an earlier file has its call at {Wording.Quote(site)}"
                    );
            }
        }
    }

    /// <param name="Individuals">The place of each of its own among all.</param>
    private sealed record Part(string Path, MappedFile Values, int[] Individuals, (long Locus, long Individual) Strides);

    /// <summary>One of a part's loci.</summary>
    private sealed record Piece(Part Part, int Index, Locus Locus, bool NamesAlleles);
}
