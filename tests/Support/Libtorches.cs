namespace GenoPheno.Tests.Support;

/// <summary>Folders for <c>--libtorch</c>, made from the bundled library, and builds that lack it.</summary>
internal static class Libtorches
{
    private static string Bundled => Path.Combine(AppContext.BaseDirectory, "runtimes", "linux-x64", "native");

    /// <summary>Laid out as pip does it.</summary>
    /// <param name="claimsCuda">It then looks like a build for CUDA, whose CUDA never starts.</param>
    public static async Task<string> Pip(Sandbox sandbox, string version = "2.10.0", bool claimsCuda = false)
    {
        Requires.Linux();
        Requires.Libtorch();
        sandbox.Write("site-packages/torch/version.py", $"__version__ = '{version}+cu128'\n");
        var folder = sandbox.PathOf("site-packages/torch/lib");
        await Copy(sandbox, Bundled, folder);
        File.Delete(Path.Combine(folder, "libLibTorchSharp.so"));
        if (claimsCuda)
        {
            sandbox.Write("site-packages/torch/lib/libtorch_cuda.so", "");
            sandbox.Script("nvidia-smi", "printf '0, GPU-a, 40000, Default\\n1, GPU-b, 40000, Default\\n'");
        }

        return folder;
    }

    /// <summary>A copy of a built program, with the bundled libtorch removed.</summary>
    public static async Task<string> Without(Sandbox sandbox, string program)
    {
        Requires.Linux();
        var folder = sandbox.PathOf($"bare-{Path.GetFileName(program)}");
        await Copy(sandbox, Path.GetDirectoryName(program)!, folder);
        foreach (var pattern in (string[])["libtorch*", "libc10*", "libgomp*"])
        {
            Array.ForEach(Directory.GetFiles(folder, pattern, SearchOption.AllDirectories), File.Delete);
        }

        return Path.Combine(folder, Path.GetFileName(program));
    }

    // Hard links spare copying 500 MB, and unlike symbolic ones are files in their own right to the loader.
    private static async Task Copy(Sandbox sandbox, string from, string to)
    {
        const string Script = """cp -RlT "$0" "$1" 2>/dev/null || { rm -rf "$1"; cp -RT "$0" "$1"; }""";
        (await sandbox.StartProgram("sh", ["-c", Script, from, to]).Exit()).Expect(0);
    }
}
