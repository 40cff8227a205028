namespace GenoPheno.Tests.Support;

internal static class Faults
{
    /// <summary>Compiles faults.c, and gives the variable that preloads it.</summary>
    public static async Task<string> Preload(Sandbox sandbox)
    {
        Requires.Linux();
        var (source, library) = (Path.Combine(AppContext.BaseDirectory, "Support", "faults.c"), sandbox.PathOf("faults.so"));
        (
            await sandbox.StartProgram(Requires.Program("gcc"), ["-Wall", "-Werror", "-shared", "-fPIC", "-o", library, source]).Exit()
        ).Expect(0);
        return $"LD_PRELOAD={library}";
    }
}
