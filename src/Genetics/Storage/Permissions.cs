using System.Runtime.Versioning;

namespace GenoPheno.Genetics.Storage;

/// <summary>
/// Lets several users work in one folder: what is made inside a folder that a group may write stays writable by that group.
/// </summary>
internal static class Permissions
{
    private const UnixFileMode Group = UnixFileMode.GroupRead | UnixFileMode.GroupWrite | UnixFileMode.GroupExecute;
    private const UnixFileMode Others = UnixFileMode.OtherRead | UnixFileMode.OtherWrite | UnixFileMode.OtherExecute;

    /// <summary>Loosens this process's umask, and so that of its workers, as far as the folder is itself shared.</summary>
    public static void ShareAs(string folder)
    {
        if (OperatingSystem.IsLinux() && Sharing(Nearest(folder)) is not UnixFileMode.None and var shared)
        {
            _ = Posix.SetUmask(Posix.SetUmask((uint)(Group | Others)) & ~(uint)shared);
        }
    }

    /// <summary>With its parents. In a shared folder it gets that folder's group, and passes it on.</summary>
    public static void MakeFolder(string path)
    {
        var parent = Path.GetDirectoryName(path);
        if (parent is not null && !Directory.Exists(parent))
        {
            MakeFolder(parent);
        }

        Directory.CreateDirectory(path);
        if (
            OperatingSystem.IsLinux()
            && parent is not null
            && (File.GetUnixFileMode(parent) & (UnixFileMode.GroupWrite | UnixFileMode.SetGroup | UnixFileMode.StickyBit))
                == UnixFileMode.GroupWrite
            && Posix.Restat(parent) is { } group
            && Posix.ChangeOwner(path, uint.MaxValue, group) == 0
        )
        {
            File.SetUnixFileMode(path, File.GetUnixFileMode(path) | UnixFileMode.SetGroup);
        }
    }

    /// <summary>The folder itself, or else the one that it would be made in.</summary>
    public static string Nearest(string folder) =>
        Directory.Exists(folder) || Path.GetDirectoryName(folder) is not { } parent ? folder : Nearest(parent);

    /// <summary>For a folder that this process may not write in.</summary>
    public static string Remedy(string folder) =>
        OperatingSystem.IsWindows()
            ? $"give {Environment.UserName} the right to change it"
            : $"user {Posix.UserId()} of group {Posix.GroupId()} may not. Put clients and silos in one group, and as root run "
                + $"`chgrp -R GROUP {Wording.ForShell(folder)} && chmod -R g+rwXs {Wording.ForShell(folder)}`. "
                + "Kubernetes's fsGroup does not do that for most ReadWriteMany volumes, but deploy/k8s/own-volume.sh does";

    // A sticky folder, such as /tmp, is open to all so that each can keep things of their own there.
    [SupportedOSPlatform("linux")]
    private static UnixFileMode Sharing(string folder) =>
        File.GetUnixFileMode(folder) switch
        {
            var mode when mode.HasFlag(UnixFileMode.StickyBit) => UnixFileMode.None,
            var mode when mode.HasFlag(UnixFileMode.OtherWrite) => Group | Others,
            var mode => mode.HasFlag(UnixFileMode.GroupWrite) ? Group : UnixFileMode.None,
        };
}
