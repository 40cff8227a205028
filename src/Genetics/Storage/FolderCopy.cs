namespace GenoPheno.Genetics.Storage;

internal static class FolderCopy
{
    /// <summary>Copies a folder's contents into an empty one, and returns once all are on disk. A link stays a link.</summary>
    public static void Durably(string from, string to)
    {
        foreach (var entry in new DirectoryInfo(from).EnumerateFileSystemInfos())
        {
            var target = Path.Combine(to, entry.Name);
            if (entry.LinkTarget is { } linked)
            {
                // One that points into the folder by its full path would not outlive the original.
                var isInside = linked.StartsWith(from + Path.DirectorySeparatorChar, StringComparison.Ordinal);
                File.CreateSymbolicLink(target, isInside ? Path.GetRelativePath(from, linked) : linked);
            }
            else if (entry is DirectoryInfo)
            {
                Durably(entry.FullName, Directory.CreateDirectory(target).FullName);
            }
            else
            {
                using var source = StoredJson.OpenShared(entry.FullName);
                AtomicFile.Write(target, source.CopyTo);
                if (!OperatingSystem.IsWindows() && entry.UnixFileMode.HasFlag(UnixFileMode.UserExecute))
                {
                    // Executable for whoever can read it.
                    var mode = File.GetUnixFileMode(target);
                    File.SetUnixFileMode(target, mode | (UnixFileMode)(((int)mode & 0b100_100_100) >> 2));
                }
            }
        }
    }
}
