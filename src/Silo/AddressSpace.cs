using System.Runtime.InteropServices;
using GenoPheno.Genetics;

namespace GenoPheno.Silo;

/// <summary>`ulimit -v`, which batch systems and login nodes often set. .NET reserves two thirds of it at the start.</summary>
internal static class AddressSpace
{
    private const int LimitResource = 9;
    private const int MostArenas = -8;
    private const ulong Comfortable = 3_500_000_000;

    /// <summary>To follow the message of an error that the limit may have caused; empty where there is none.</summary>
    public static string Remark =>
        Limit is { } bytes ? $" (the address space is limited to {Wording.Bytes(bytes)}; raise that with `ulimit -v`)" : "";

    /// <summary>Running out can end the process without a word, so a tight limit is named beforehand.</summary>
    public static string? Warning => Limit < Comfortable ? $"this command may run out of memory{Remark}" : null;

    private static ulong? Limit =>
        OperatingSystem.IsLinux() && GetLimit(LimitResource, out var limit) == 0 && limit.Soft != ulong.MaxValue ? limit.Soft : null;

    /// <summary>glibc would reserve 64 MB for each thread's allocations, which leaves no room to load a library.</summary>
    public static void Economise()
    {
        if (Limit is not null && !RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal))
        {
            _ = TuneAllocator(MostArenas, 2);
        }
    }

    [DllImport("libc", EntryPoint = "getrlimit")]
    private static extern int GetLimit(int resource, out Limits limits);

    [DllImport("libc", EntryPoint = "mallopt")]
    private static extern int TuneAllocator(int parameter, int value);

    private readonly record struct Limits(ulong Soft, ulong Hard);
}
