using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;
using GenoPheno.Genetics;

namespace GenoPheno.Models.Own;

/// <summary>
/// All the processes that one run of a program has started. They are known by a mark in their environment, which they keep when
/// they leave their parent or their session. Away from Linux, only those that still descend from the program are known.
/// </summary>
internal sealed class Offspring
{
    public const string KeeperVerb = "keeper";

    private const string Variable = "GENOPHENO_JOB";

    private static readonly string Household = $"{Guid.NewGuid():N}";

    /// <summary>A process that waits for this one to die, however it does, and then ends whatever bears its marks.</summary>
    private static readonly Lazy<Process?> Keeper = new(() =>
        OperatingSystem.IsLinux() && Assembly.GetEntryAssembly()?.GetName().Name == "genopheno"
            ? Process.Start(
                new ProcessStartInfo(ThisProgram.Command[0], [.. ThisProgram.Command[1..], KeeperVerb, Household])
                {
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            )
            : null
    );

    private readonly string _mark = $"{Household}{Guid.NewGuid():N}";

    /// <summary>The life of the keeper.</summary>
    public static int Keep(string household)
    {
        // Signals for the whole process group are for the others; the end of standard input is its own.
        const PosixSignal User1 = (PosixSignal)10;
        var ignored = Array.ConvertAll([PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, User1], signal =>
            PosixSignalRegistration.Create(signal, context => context.Cancel = true)
        );
        Console.OpenStandardInput().CopyTo(Stream.Null);
        KillMarked(household);
        GC.KeepAlive(ignored);
        return 0;
    }

    /// <returns>Whether it was still there to be told.</returns>
    public static bool Terminate(Process program) =>
        !program.HasExited && (OperatingSystem.IsWindows() || ProcessTable.Signal(program.Id, ProcessTable.Terminate));

    /// <summary>Changes whenever the program or a descendant has used a CPU.</summary>
    public static long CpuTicks(Process program) =>
        OperatingSystem.IsLinux() ? ProcessTable.WithDescendants(program.Id).Sum(ProcessTable.CpuTicks) : Stopwatch.GetTimestamp();

    public void Mark(IDictionary<string, string?> variables)
    {
        _ = Keeper.Value;
        variables[Variable] = _mark;
    }

    public void End(Process program)
    {
        program.Kill(entireProcessTree: true);
        KillMarked(_mark);
        program.WaitForExit();
    }

    // Until none is left, since one may start another while the rest are being killed.
    private static void KillMarked(string mark)
    {
        var entry = Encoding.ASCII.GetBytes($"{Variable}={mark}");
        for (
            var round = 0;
            round < 100
                && ProcessTable.All().Where(id => ProcessTable.Variables(id).AsSpan().IndexOf(entry) >= 0).ToList() is [_, ..] marked;
            round++
        )
        {
            marked.SelectMany(ProcessTable.WithDescendants).ToList().ForEach(id => ProcessTable.Signal(id, ProcessTable.Kill));
            Thread.Sleep(5);
        }
    }
}
