using System.Runtime.InteropServices;
using GenoPheno.Genetics.Simulation;

namespace GenoPheno.Genetics.Storage;

/// <summary>The folder of prepared data. Entries are named by content and never change, so any process may add one.</summary>
public sealed class DatasetStore(string folder)
{
    public string Folder => folder;

    public bool HasGenotypes(string hash) => Directory.Exists(Path.Combine(folder, hash));

    public GenotypeManifest ReadManifest(string hash) => GenotypeMatrix.ReadManifest(Path.Combine(folder, hash));

    public GenotypeMatrix OpenGenotypes(string hash) => new(Path.Combine(folder, hash));

    /// <summary>Simulates the cross unless it is stored already. Its recipe fixes its content, and so names it.</summary>
    public GenotypeMatrix OpenSimulated(int individuals, long seed)
    {
        var hash = new ContentHash().Add("simulated cross", $"{SimulatedCross.Version}", $"{individuals}", $"{seed}").ToString();
        if (!HasGenotypes(hash))
        {
            using var staged = new StagedFolder(folder);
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
        if (!File.Exists(VectorPath(hash)))
        {
            Directory.CreateDirectory(folder);
            AtomicFile.Write(VectorPath(hash), stream => stream.Write(MemoryMarshal.AsBytes(values.AsSpan())));
        }

        return hash;
    }

    public T[] GetVector<T>(string hash)
        where T : unmanaged
    {
        var bytes = File.ReadAllBytes(VectorPath(hash));
        return new ContentHash().Add(bytes).ToString() == hash
            ? MemoryMarshal.Cast<byte, T>(bytes.AsSpan()).ToArray()
            : throw new InvalidDataException($"{VectorPath(hash)} is damaged. Delete it and run the sweep file again.");
    }

    /// <summary>Gives the stored answer for <paramref name="key"/>, or computes and stores it.</summary>
    public T Remember<T>(ContentHash key, Func<T> compute, Func<T, bool>? isUsable = null)
        where T : class
    {
        var path = Path.Combine(folder, $"{key}.json");
        if (StoredJson.Read<T>(path) is { } known && (isUsable?.Invoke(known) ?? true))
        {
            return known;
        }

        StagedFolder.RemoveAbandoned(folder);
        var computed = compute();
        StoredJson.Write(path, computed);
        return computed;
    }

    private string VectorPath(string hash) => Path.Combine(folder, $"{hash}.bin");
}
