namespace GenoPheno.Tests.Support;

internal static class Repository
{
    public static string Root { get; } = Path.GetFullPath("../../../..", AppContext.BaseDirectory);

    /// <summary>
    /// The built command, in the same configuration as these tests, unless a variable names another, such as an earlier release.
    /// </summary>
    public static string Command { get; } =
        Environment.GetEnvironmentVariable("GENOPHENO_TEST_COMMAND")
        ?? Path.Combine(
            Root,
            "src",
            "Client",
            Path.GetRelativePath(Path.Combine(Root, "tests"), AppContext.BaseDirectory),
            OperatingSystem.IsWindows() ? "genopheno.exe" : "genopheno"
        );

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    /// <summary>A file of the public data beside the checkout. The test is skipped where it is absent.</summary>
    public static string SharedData(string relative)
    {
        var path = Path.GetFullPath(Path.Combine(Root, "..", "shared", "data", relative));
        Assert.SkipUnless(File.Exists(path), $"../shared/data/{relative} is absent");
        return path;
    }
}
