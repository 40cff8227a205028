using System.Diagnostics;

[assembly: AssemblyFixture(typeof(FairShare))]

namespace GenoPheno.Tests.Support;

/// <summary>
/// Workers yield to every other process, so beside other tests they would starve. This puts all that tests start on their level.
/// </summary>
public sealed class FairShare
{
    public FairShare()
    {
        using var self = Process.GetCurrentProcess();
        if (OperatingSystem.IsLinux())
        {
            // There a priority belongs to a thread, and passes to the threads and processes that it starts.
            using var renice = Process.Start("sh", ["-c", $"cd /proc/{self.Id}/task && renice 10 -p * >/dev/null 2>&1"]);
            renice.WaitForExit();
        }
        else
        {
            self.PriorityClass = ProcessPriorityClass.BelowNormal;
        }
    }
}
