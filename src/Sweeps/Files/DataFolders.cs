using GenoPheno.Genetics;

namespace GenoPheno.Sweeps.Files;

/// <summary>The folders that a cluster lets sweep files read from.</summary>
public sealed class DataFolders(IReadOnlyList<string> folders)
{
    private const int MostLinks = 40;

    /// <summary>Refuses a file outside them, also one that is reached through a link.</summary>
    public void Require(Placed<string> file)
    {
        var real = Resolve(file.Value, MostLinks);
        if (
            !folders.Any(folder =>
                real.StartsWith(
                    Resolve(folder, MostLinks).TrimEnd(Path.DirectorySeparatorChar) + Path.DirectorySeparatorChar,
                    StringComparison.Ordinal
                )
            )
        )
        {
            throw new InputException(
                file.Place,
                $"the cluster reads data only under {Wording.List(folders)}, and {file.Value} lies outside; move it, or start the silos with --data-dir"
            );
        }
    }

    /// <summary>Follows links in every part of a path, as the operating system will.</summary>
    private static string Resolve(string path, int linksLeft)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        var realParent = Resolve(parent, linksLeft);
        var entry = Path.GetFullPath(Path.Combine(realParent, Path.GetFileName(path)));
        return new FileInfo(entry).LinkTarget is not { } target ? entry
            : linksLeft > 0 ? Resolve(Path.Combine(realParent, target), linksLeft - 1)
            : throw new InputException(new Place(path), "too many levels of links");
    }
}
