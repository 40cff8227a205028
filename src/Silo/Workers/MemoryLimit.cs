namespace GenoPheno.Silo.Workers;

/// <summary>The tightest memory limit among this process's control groups, of either version.</summary>
/// <param name="Statistics">The group's memory.stat.</param>
/// <param name="Fields">Those of its fields that count memory which the kernel cannot reclaim.</param>
internal sealed record MemoryLimit(long Bytes, string Statistics, string[] Fields)
{
    /// <summary>Version 1 writes "no limit" as a huge number.</summary>
    private const long Unlimited = 1L << 60;

    /// <summary>Null where there is none.</summary>
    /// <param name="root">Where /proc and /sys are.</param>
    public static MemoryLimit? Find(string root = "/") =>
        (
            from line in Lines(Path.Combine(root, "proc/self/cgroup"))
            let parts = line.Split(':', 3)
            where parts is [_, var controllers, _] && (controllers.Length == 0 || controllers.Split(',').Contains("memory"))
            let isVersion2 = parts[1].Length == 0
            let names = parts[2].Split('/', StringSplitOptions.RemoveEmptyEntries)

            // A container may see its own group at the top, whatever its path is called.
            from depth in Enumerable.Range(0, names.Length + 1)
            let folder = Path.Combine([root, "sys/fs/cgroup", isVersion2 ? "" : "memory", .. names[..depth]])
            let text = Lines(Path.Combine(folder, isVersion2 ? "memory.max" : "memory.limit_in_bytes")).FirstOrDefault()
            let bytes = long.TryParse(text, out var number) ? number : Unlimited
            where bytes < Unlimited
            select new MemoryLimit(
                bytes,
                Path.Combine(folder, "memory.stat"),
                isVersion2 ? ["anon", "shmem"] : ["total_rss", "total_shmem"]
            )
        ).MinBy(limit => limit.Bytes);

    /// <summary>With the programs that it runs, and without mapped files.</summary>
    public static long HeldBy(int process) =>
        1024 * Genetics.ProcessTable.WithDescendants(process).Sum(id => Sum($"/proc/{id}/status", ["RssAnon:", "RssShmem:"]));

    public long Used() => Sum(Statistics, Fields);

    private static long Sum(string path, string[] fields) =>
        Lines(path)
            .Select(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
            .Sum(cells => cells is [var name, var value, ..] && fields.Contains(name) ? long.Parse(value, null) : 0);

    private static string[] Lines(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllLines(path) : [];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
