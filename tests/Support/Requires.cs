namespace GenoPheno.Tests.Support;

/// <summary>Skips a test, visibly, where what it needs is absent.</summary>
internal static class Requires
{
    public static void Linux() => Assert.SkipUnless(OperatingSystem.IsLinux(), "needs Linux's signals and /proc");

    public static void Libtorch() =>
        Assert.SkipWhen(AppContext.GetData("GenoPheno.TorchBackend") is null, "libtorch is not published for this platform");

    public static string Program(string name)
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"{name} is not installed");
        return path;
    }
}
