using System.Diagnostics;
using System.Text.Json;

namespace GenoPheno.Benchmarks;

/// <summary>A peer's script on one thread, which answers each line with a line of JSON.</summary>
/// <param name="script">Within benchmarks/.</param>
internal sealed class Python(string script, params string[] arguments) : IDisposable
{
    private readonly Process _process = Process.Start(
        new ProcessStartInfo(
            Environment.GetEnvironmentVariable("GENOPHENO_TEST_PYTHON") ?? "python3",
            [Path.Combine(Bench.Repository, "benchmarks", script), .. arguments]
        )
        {
            Environment = { ["OMP_NUM_THREADS"] = "1" },
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        }
    )!;

    public JsonElement Ask(string line)
    {
        _process.StandardInput.WriteLine(line);
        return JsonElement.Parse(
            _process.StandardOutput.ReadLine()
                ?? throw new InvalidOperationException($"{script} failed. GENOPHENO_TEST_PYTHON must name a Python with what it imports.")
        );
    }

    public void Dispose()
    {
        _process.StandardInput.Close();
        _process.WaitForExit();
        _process.Dispose();
    }
}
