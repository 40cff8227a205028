using System.CommandLine;
using System.Runtime.InteropServices;
using GenoPheno.Client.Commands;
using GenoPheno.Client.Output;
using GenoPheno.Genetics;
using GenoPheno.Models.Own;
using GenoPheno.Silo;
using GenoPheno.Silo.Hosting;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Tracking;

namespace GenoPheno.Client;

/// <summary>Parses the arguments, runs a command, and turns whatever goes wrong into one line and an exit code.</summary>
internal static class CommandLine
{
    private static readonly ParserConfiguration Parsing = new() { ResponseFileTokenReplacer = null };

    public static async Task<int> Run(string[] args)
    {
        var terminal = new Terminal();
        using var interrupted = new CancellationTokenSource();
        var parsed = Parse(args is [] ? ["--help"] : args, terminal, interrupted.Token);
        if (parsed.Errors.Count > 0 && parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            terminal.Error(
                $"{parsed.Errors[^1].Message} See `{string.Join(' ', new[] { "genopheno", parsed.CommandResult.Command.Name }.Distinct())} --help`."
            );
            return (int)ExitCode.BadInput;
        }

        if (AddressSpace.Warning is { } tight)
        {
            terminal.Warn(tight);
        }

        var signals = 0;
        void Interrupt(PosixSignalContext signal)
        {
            // A second Ctrl-C ends the process at once, which loses at most the time since the last checkpoint. SIGTERM often comes
            // twice: from a batch scheduler, and from the script that passes it on.
            signal.Cancel = Interlocked.Increment(ref signals) == 1 || signal.Signal == PosixSignal.SIGTERM;
            interrupted.CancelAsync();
        }

        using var onWarning = Signals.OnWarning(() => interrupted.CancelAsync());
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        try
        {
            // The library's own handling of signals would abandon a command while it checkpoints.
            var invocation = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
            return await parsed.InvokeAsync(invocation, CancellationToken.None);
        }
        catch (Exception) when (interrupted.IsCancellationRequested)
        {
            return (int)ExitCode.Interrupted;
        }
        catch (Exception error) when (IsExpected(error))
        {
            terminal.Error(
                error is IOException io && DiskSpace.IsExhausted(io) ? DiskSpace.Advice : error.Message,
                isPlaced: error is InputException { IsPlaced: true }
            );
            return (int)(error is InputException ? ExitCode.BadInput : ExitCode.Failed);
        }
        catch (Exception error)
            when (AddressSpace.Remark.Length > 0 && error.GetBaseException() is OutOfMemoryException or DllNotFoundException)
        {
            terminal.Error($"out of memory{AddressSpace.Remark}");
            return (int)ExitCode.Failed;
        }
    }

    /// <summary>Whether an error is the world's and not the program's, so that its message is all that the user needs.</summary>
    public static bool IsExpected(Exception error) =>
        error
            is InputException
                or ExperimentFailedException
                or ProgramException
                or ServiceException
                or TrackingException
                or IOException
                or InvalidDataException
                or UnauthorizedAccessException;

    private static ParseResult Parse(string[] args, Terminal terminal, CancellationToken interrupted)
    {
        var root = new RootCommand("Runs sweeps of genotype-phenotype models, on one machine or a cluster.");
        root.Options.Add(Flags.Workspace);
        IVerb[] verbs =
        [
            new CompareVerb(),
            new InitVerb(),
            new InspectVerb(),
            new PlanVerb(),
            new RunVerb(),
            new StatusVerb(),
            new BestVerb(),
            new CancelVerb(),
            new RetryVerb(),
            new ReportVerb(),
            new SyncVerb(),
            new LogsVerb(),
            new DeleteVerb(),
            new GcVerb(),
            new PredictVerb(),
            new ExportVerb(),
            new SiloVerb(),
            new DoctorVerb(),
        ];
        foreach (var verb in verbs)
        {
            var command = verb.Describe().With(verb.ReachesCluster ? ClusterOptions.All : []);
            command.SetAction(async (parsed, _) => (int)await verb.Run(new Invocation(parsed, terminal, interrupted)));
            root.Subcommands.Add(command);
        }

        // Flags from the environment are parsed as if they had been typed, so that they pass the same checks.
        var typed = root.Parse(args, Parsing);
        var afterVerb = Array.IndexOf(args, typed.CommandResult.Command.Name) + 1;
        return afterVerb == 0 ? typed : root.Parse([.. args[..afterVerb], .. Flags.FromEnvironment(typed), .. args[afterVerb..]], Parsing);
    }
}
