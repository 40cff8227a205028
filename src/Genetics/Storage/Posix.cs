using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace GenoPheno.Genetics.Storage;

/// <summary>The system calls that .NET does not offer, or whose errors it does not pass on. Error numbers are Linux's.</summary>
internal static unsafe partial class Posix
{
    public const int InputOutputError = 5;
    public const int ReadOnlyFileSystem = 30;
    public const int NotConnected = 107;
    public const int TimedOut = 110;
    public const int StaleHandle = 116;

    private const int Interrupted = 4;
    private const int InvalidArgument = 22;
    private const int NotSupported = 95;

    /// <summary>ext2 to 4, XFS, Btrfs, tmpfs, overlay, ZFS and F2FS, as statfs names them.</summary>
    private static readonly uint[] LocalFileSystems = [0xEF53, 0x58465342, 0x9123683E, 0x01021994, 0x794C7630, 0x2FC12FC1, 0xF2F52010];

    // Resolved as a C program's calls are, so that a preloaded library, as some cluster file systems use, gets to see them.
    static Posix() =>
        NativeLibrary.SetDllImportResolver(typeof(Posix).Assembly, (name, _, _) =>
            name == "libc" ? NativeLibrary.GetMainProgramHandle() : 0
        );

    /// <summary>FileStream.Flush(true) ignores fsync's error, which on NFS is the only word of a write that was over quota.</summary>
    public static void Sync(SafeFileHandle file, string path)
    {
        int error;
        do
        {
            error = Fsync((int)file.DangerousGetHandle()) == 0 ? 0 : Marshal.GetLastPInvokeError();
        } while (error == Interrupted);

        if (error is not (0 or InvalidArgument or NotSupported))
        {
            throw new IOException($"{Marshal.GetPInvokeErrorMessage(error)}: '{path}'", error);
        }
    }

    /// <summary>Null where the path cannot be seen.</summary>
    public static bool? IsOnLocalDisk(string path)
    {
        var status = stackalloc uint[64];
        return Statfs(path, status) == 0 ? LocalFileSystems.Contains(status[0]) : null;
    }

    /// <summary>Asks the file's server for its attributes, and not the cache.</summary>
    /// <returns>Its group; null if it cannot be found.</returns>
    public static uint? Restat(string path)
    {
        const int CurrentFolder = -100;
        const int ForceSync = 0x2000;
        const uint BasicFields = 0x7FF;
        const int GroupField = 6;
        var status = stackalloc uint[64];
        return Statx(CurrentFolder, path, ForceSync, BasicFields, status) == 0 ? status[GroupField] : null;
    }

    /// <summary>A link to a folder can never be made, but to try it the kernel must look the name up afresh.</summary>
    public static void LookUpAfresh(string path) => _ = Link("/", path);

    [LibraryImport("libc", EntryPoint = "geteuid")]
    public static partial uint UserId();

    [LibraryImport("libc", EntryPoint = "getegid")]
    public static partial uint GroupId();

    [LibraryImport("libc", EntryPoint = "umask")]
    public static partial uint SetUmask(uint mask);

    [LibraryImport("libc", EntryPoint = "chown", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int ChangeOwner(string path, uint user, uint group);

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int Fsync(int descriptor);

    [LibraryImport("libc", EntryPoint = "statfs", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statfs(string path, uint* status);

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint fields, uint* status);

    [LibraryImport("libc", EntryPoint = "link", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Link(string existing, string path);
}
