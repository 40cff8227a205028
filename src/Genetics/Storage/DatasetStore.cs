using System.Runtime.InteropServices;
using GenoPheno.Genetics.Simulation;

namespace GenoPheno.Genetics.Storage;

/// <summary>The folder of prepared data. Entries are named by content and never change, so any process may add one.</summary>
public sealed class DatasetStore(string folder)
{
    public string Folder => folder;

    internal Volume Volume { get; init; } = Volume.Unmarked;

    /// <summary>A write that was lost leaves an empty file, and the data are then prepared again.</summary>
    public bool HasGenotypes(string hash) =>
        Volume.Length(Path.Combine(folder, hash, GenotypeMatrix.ManifestFile)) > 0
        && Volume.Length(Path.Combine(folder, hash, GenotypeMatrix.ValuesFile)) > 0;

    public GenotypeManifest ReadManifest(string hash) => GenotypeMatrix.ReadManifest(Volume, Path.Combine(folder, hash));

    public GenotypeMatrix OpenGenotypes(string hash) => new(Volume, Path.Combine(folder, hash));

    /// <summary>Simulates the cross unless it is stored already. Its recipe fixes its content, and so names it.</summary>
    public GenotypeMatrix OpenSimulated(int individuals, long seed)
    {
        var hash = SimulatedHash(individuals, seed);
        if (!HasGenotypes(hash))
        {
            using var staged = new StagedFolder(this);
            AtomicFile.Write(staged.PathOf(GenotypeMatrix.ValuesFile), stream => SimulatedCross.Write(stream, individuals, seed));
            StoredJson.Write(staged.PathOf(GenotypeMatrix.ManifestFile), new GenotypeManifest(individuals, SimulatedCross.LocusNames));
            staged.Publish(hash);
        }

        return OpenGenotypes(hash);
    }

    /// <summary>Stores a trait, a split or a list of loci, and returns its hash.</summary>
    public string PutVector<T>(T[] values)
        where T : unmanaged
    {
        var hash = new ContentHash().Add(MemoryMarshal.AsBytes(values.AsSpan())).ToString();
        if (Volume.Length(VectorPath(hash)) != MemoryMarshal.AsBytes(values.AsSpan()).Length)
        {
            Volume.MakeFolder(folder);
            AtomicFile.Write(VectorPath(hash), stream => stream.Write(MemoryMarshal.AsBytes(values.AsSpan())));
        }

        return hash;
    }

    public T[] GetVector<T>(string hash)
        where T : unmanaged
    {
        var bytes = Volume.Read(VectorPath(hash))
            ?? throw new FileNotFoundException($"{VectorPath(hash)} is gone. Run the sweep file again to restore it.");
        return new ContentHash().Add(bytes).ToString() == hash
            ? MemoryMarshal.Cast<byte, T>(bytes.AsSpan()).ToArray()
            : throw new InvalidDataException($"{VectorPath(hash)} is damaged. Delete it and run the sweep file again.");
    }

    /// <summary>Gives the stored answer for <paramref name="key"/>, or computes and stores it.</summary>
    public T Remember<T>(ContentHash key, Func<T> compute, Func<T, bool>? isUsable = null)
        where T : class
    {
        var path = Path.Combine(folder, $"{key}.json");
        if (Volume.ReadJsonIfWhole<T>(path) is { } known && (isUsable?.Invoke(known) ?? true))
        {
            return known;
        }

        StagedFolder.RemoveAbandoned(Volume.MakeFolder(folder));
        var computed = compute();
        StoredJson.Write(path, computed);
        return computed;
    }

    internal static string SimulatedHash(int individuals, long seed) =>
        new ContentHash().Add("simulated cross", $"{SimulatedCross.Version}", $"{individuals}", $"{seed}").ToString();

    private string VectorPath(string hash) => Path.Combine(folder, $"{hash}.bin");
}
