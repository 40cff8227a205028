using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;

namespace GenoPheno.Genetics;

/// <summary>Linux's /proc. A process may end at any moment, and then has nothing to say; elsewhere there are none.</summary>
internal static partial class ProcessTable
{
    public const int Kill = 9;
    public const int Terminate = 15;

    public static IEnumerable<int> All() =>
        (OperatingSystem.IsLinux() ? Directory.GetDirectories("/proc") : [])
            .Select(path => int.TryParse(Path.GetFileName(path), out var id) ? id : 0)
            .Where(id => id > 0);

    public static List<int> WithDescendants(int process)
    {
        var children = All().ToLookup(id => Status(id) is [_, var parent, ..] ? int.Parse(parent, null) : 0);
        IEnumerable<int> Below(int id) => children[id].SelectMany(Below).Prepend(id);
        return [.. Below(process)];
    }

    /// <summary>Its own, and those of its children that have ended.</summary>
    public static long CpuTicks(int process) => Status(process).Skip(11).Take(4).Sum(ticks => long.Parse(ticks, null));

    public static long TicksOfEndedChildren(int process) => Status(process).Skip(13).Take(2).Sum(ticks => long.Parse(ticks, null));

    public static long ResidentBytes(int process) =>
        Status(process).Skip(21).Take(1).Sum(pages => long.Parse(pages, null)) * Environment.SystemPageSize;

    /// <summary>Its environment, as it was started with.</summary>
    public static byte[] Variables(int process) => Read(process, "environ");

    public static bool Signal(int process, int signal) => SendSignal(process, signal) == 0;

    // The fields after its name, which may hold anything.
    private static string[] Status(int process) => Encoding.Latin1.GetString(Read(process, "stat")).Split(") ")[^1].Split(' ');

    private static byte[] Read(int process, string file)
    {
        try
        {
            return File.ReadAllBytes($"/proc/{process}/{file}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int SendSignal(int process, int signal);
}

internal static class ThisProgram
{
    /// <summary>The words that start another process like this one.</summary>
    public static string[] Command =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, Assembly.GetEntryAssembly()!.Location]
            : [Environment.ProcessPath!];
}
