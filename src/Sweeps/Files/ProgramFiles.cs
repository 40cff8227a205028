using System.Formats.Tar;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Files.Yaml;

namespace GenoPheno.Sweeps.Files;

/// <summary>Gathers the files of a user's model, which are part of its experiments' ids and are copied for them to run.</summary>
internal sealed class ProgramFiles(string folder)
{
    private const long MostBytes = 500_000_000;
    private const int MostFiles = 10_000;

    private static readonly string[] ScriptExtensions = [".py", ".R", ".r", ".jl", ".sh"];

    /// <summary>By their paths under the folder.</summary>
    private readonly SortedDictionary<string, FileInfo> _files = new(StringComparer.Ordinal);
    private long _bytes;

    /// <summary>The full paths of the command's words that name something which is not copied.</summary>
    public Dictionary<string, string> Outside { get; } = [];

    /// <summary>Takes in the file that a word of the command names, if it does, and gives the word as it will be run.</summary>
    public string Resolve(ScalarNode word, bool isProgram)
    {
        if (word.Text.Contains('\0', StringComparison.Ordinal) || (isProgram && word.Text.Length == 0))
        {
            throw new InputException(word.Place, $"{Wording.Quote(word.Text)} cannot be part of a command");
        }

        var path = word.Text.Length == 0 ? folder : Path.GetFullPath(word.Text, folder);
        if (!File.Exists(path))
        {
            var isPlain = !word.Text.Any(char.IsWhiteSpace) && !word.Text.StartsWith('-') && !Path.IsPathRooted(word.Text);
            return isProgram && word.Text.Contains(' ', StringComparison.Ordinal) && !Path.IsPathRooted(word.Text)
                    ? throw new InputException(
                        word.Place,
                        $"no shell splits a command, so write it as a list: [{string.Join(", ", word.Text.Split(' '))}]"
                    )
                : isPlain && ScriptExtensions.Contains(Path.GetExtension(path))
                    ? throw new InputException(word.Place, $"no such file: {path}")
                : word.Text;
        }

        if (Relative(path) is not { } relative || (isProgram && IsInEnvironment(path)))
        {
            _ = Path.IsPathRooted(word.Text) || Outside.TryAdd(word.Text, path);
            return word.Text;
        }

        Take(new FileInfo(path), word.Place);
        return relative;
    }

    /// <summary>A file, a folder or a glob.</summary>
    public void Add(ScalarNode pattern)
    {
        var path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(pattern.Text.Replace('\0', '?'), folder));
        var found = Path.Exists(path) ? [path] : PathPattern.Expand(path);
        if (found.Count == 0 || found.Exists(each => each != folder && Relative(each) is null))
        {
            throw new InputException(
                pattern.Place,
                found.Count == 0
                    ? $"no such file: {path}"
                    : $"{path} lies outside {folder}, and only what is under that is copied; set the model's folder to one that holds both"
            );
        }

        found.ForEach(each => Take(Directory.Exists(each) ? new DirectoryInfo(each) : new FileInfo(each), pattern.Place));
    }

    /// <returns>A hash of the files' names and contents, and a tar file of them.</returns>
    public (string Digest, byte[] Archive) Pack()
    {
        const UnixFileMode Readable = (UnixFileMode)0b110_110_110;
        const UnixFileMode Executable = (UnixFileMode)0b111_111_111;
        var digest = new ContentHash();
        using var archive = new MemoryStream();
        using (var tar = new TarWriter(archive, TarEntryFormat.Gnu, leaveOpen: true))
        {
            foreach (var (name, file) in _files)
            {
                using var content = new MemoryStream(File.ReadAllBytes(file.FullName));
                digest.Add(name, $"{content.Length}").Add(content.ToArray());
                var isExecutable = !OperatingSystem.IsWindows() && File.GetUnixFileMode(file.FullName).HasFlag(UnixFileMode.UserExecute);
                tar.WriteEntry(
                    new GnuTarEntry(TarEntryType.RegularFile, name)
                    {
                        DataStream = content,
                        Mode = isExecutable ? Executable : Readable,
                        ModificationTime = DateTimeOffset.UnixEpoch,
                    }
                );
            }
        }

        return (digest.ToString(), archive.ToArray());
    }

    /// <summary>An interpreter in a virtual or conda environment works only where it is.</summary>
    private static bool IsInEnvironment(string program) =>
        ((string[])["pyvenv.cfg", "conda-meta"]).Any(sign => Path.Exists(Path.Combine(Path.GetDirectoryName(program)!, "..", sign)));

    // What changes by itself must not change ids: caches, hidden files, and the workspace.
    private static bool IsIncidental(FileSystemInfo entry) =>
        entry.Name is ['.', ..] or "__pycache__" || File.Exists(Path.Combine(entry.FullName, "workspace.json"));

    private string? Relative(string path) =>
        Path.GetRelativePath(folder, path).Replace('\\', '/') is var relative
        && relative.Split('/')[0] != ".."
        && !Path.IsPathRooted(relative)
            ? relative
            : null;

    private void Take(FileSystemInfo entry, Place place)
    {
        if (entry is DirectoryInfo directory)
        {
            directory.GetFileSystemInfos().Where(child => !IsIncidental(child)).ToList().ForEach(child => Take(child, place));
        }
        else if (
            _files.TryAdd(Relative(entry.FullName)!, (FileInfo)entry)
            && ((_bytes += ((FileInfo)entry).Length) > MostBytes || _files.Count > MostFiles)
        )
        {
            throw new InputException(
                place,
                $"a model's files are copied for each experiment, so they may be at most {MostFiles:N0} and {Wording.Bytes(MostBytes)}"
            );
        }
    }
}
