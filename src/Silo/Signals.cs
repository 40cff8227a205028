using System.Runtime.InteropServices;

namespace GenoPheno.Silo;

internal static class Signals
{
    /// <summary>Handles SIGUSR1, by which batch schedulers warn of a time limit. Windows has none.</summary>
    public static PosixSignalRegistration? OnWarning(Action handle) =>
        OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create((PosixSignal)(OperatingSystem.IsLinux() ? 10 : 30), signal =>
            {
                signal.Cancel = true;
                handle();
            });
}
