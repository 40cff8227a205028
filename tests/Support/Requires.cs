using System.Diagnostics.CodeAnalysis;

namespace GenoPheno.Tests.Support;

/// <summary>Skips a test, visibly, where what it needs is absent.</summary>
internal static class Requires
{
    /// <summary>Set by CI, where a skip for want of something that it installs is a failure.</summary>
    private const string NothingMissing = "GENOPHENO_TEST_COMPLETE";

    public static void Linux() => Assert.SkipUnless(OperatingSystem.IsLinux(), "needs Linux's signals and /proc");

    /// <summary>For whatever CI installs.</summary>
    public static void Installed([DoesNotReturnIf(false)] bool isInstalled, string what)
    {
        Assert.True(isInstalled || Environment.GetEnvironmentVariable(NothingMissing) is null, $"{what} is not installed");
        Assert.SkipUnless(isInstalled, $"{what} is not installed");
    }

    /// <summary>Puts a Python that has these modules first on the sandbox's PATH.</summary>
    public static async Task Python(Sandbox sandbox, params string[] modules)
    {
        var python = Environment.GetEnvironmentVariable("GENOPHENO_TEST_PYTHON") ?? Program("python3");
        var found = await sandbox
            .StartProgram(python, ["-c", "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))", .. modules])
            .Exit();
        Installed(found.ExitCode == 0, $"Python with {string.Join(", ", modules)}");
        sandbox.Script("python3", $"exec '{python}' \"$@\"");
    }

    public static async Task R(Sandbox sandbox, string package) =>
        Installed(
            (await sandbox.StartProgram(Program("Rscript"), ["-e", $"library({package})"]).Exit()).ExitCode == 0,
            $"R's package {package}"
        );

    /// <returns>The address of a real server, such as .ci/with-mlflow starts.</returns>
    public static string Mlflow()
    {
        var url = Environment.GetEnvironmentVariable("GENOPHENO_TEST_MLFLOW");
        Installed(url is not (null or ""), "an MLflow server at GENOPHENO_TEST_MLFLOW");
        return url;
    }

    public static string Variable(string name, string meaning)
    {
        var value = Environment.GetEnvironmentVariable(name);
        Assert.SkipWhen(string.IsNullOrEmpty(value), $"needs {name} to name {meaning}");
        return value;
    }

    public static void Libtorch() =>
        Assert.SkipWhen(AppContext.GetData("GenoPheno.TorchBackend") is null, "libtorch is not published for this platform");

    public static string Program(string name)
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Installed(path is not null, name);
        return path;
    }
}
