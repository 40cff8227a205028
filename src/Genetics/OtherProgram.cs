using System.ComponentModel;
using System.Diagnostics;

namespace GenoPheno.Genetics;

/// <summary>Asks a program that may not be installed a short question.</summary>
internal static class OtherProgram
{
    /// <returns>Null if it is missing, or does not end in time.</returns>
    public static (int ExitCode, string Output)? Ask(string program, string[] arguments, TimeSpan limit)
    {
        try
        {
            using var process = Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
            )!;
            var output = process.StandardOutput.ReadToEndAsync();
            process.BeginErrorReadLine();
            if (output.Wait(limit) && process.WaitForExit(limit))
            {
                return (process.ExitCode, output.Result);
            }

            process.Kill();
            return null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}
