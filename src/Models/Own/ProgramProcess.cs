using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using GenoPheno.Genetics;

namespace GenoPheno.Models.Own;

/// <summary>One run of a user's program, with no shell. Disposing it ends the program and all that it started.</summary>
internal sealed class ProgramProcess : IDisposable
{
    private const int LinesInReason = 6;
    private const int LongestLine = 2000;
    private const long LongestLog = 10_000_000;

    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(250);

    /// <summary>Within what a silo gives its worker.</summary>
    private static readonly TimeSpan GraceToStop = TimeSpan.FromSeconds(4);

    private static readonly TimeSpan GraceToPause = TimeSpan.FromSeconds(60);

    private readonly Process _process;
    private readonly Permit _permit;
    private readonly Offspring _offspring = new();
    private readonly BlockingCollection<(string Text, bool IsOutput)> _lines = new(boundedCapacity: 10_000);
    private readonly CancellationTokenSource _disposed = new();
    private readonly Queue<string> _tail = [];
    private readonly Task _readers;
    private long _logged;

    public ProgramProcess(string[] command, string folder, int threads, Permit permit)
    {
        var start = new ProcessStartInfo(Find(command[0], folder), command[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        ProgramEnvironment.Prepare(start.Environment, threads);
        _offspring.Mark(start.Environment);
        try
        {
            (_process, _permit) = (Process.Start(start)!, permit);
        }
        catch (Win32Exception error)
        {
            var reason = new Win32Exception(error.NativeErrorCode).Message;
            throw new ProgramException(
                $"the program {Wording.Quote(command[0])} cannot be started: {reason}; a script must be executable, and its #! line must name a program that exists",
                mayPass: false
            );
        }

        _process.StandardInput.Close();
        _readers = Task.WhenAll(Read(_process.StandardOutput, isOutput: true), Read(_process.StandardError, isOutput: false));
    }

    /// <summary>Follows the program to its end.</summary>
    /// <param name="takeMetric">Gets each line of standard output, and says whether that is dealt with.</param>
    /// <returns>False if it was stopped because <paramref name="isToPause"/> said so.</returns>
    /// <exception cref="ProgramException">It crashed or hung.</exception>
    public bool Watch(string verb, Func<string, bool> takeMetric, Func<bool> isToPause)
    {
        // Counted in looks and not by the clock, so that a machine that was suspended does not blame the program.
        var (idle, cpu, sinceLook, signalled) = (TimeSpan.Zero, 0L, Stopwatch.StartNew(), default(Stopwatch));
        while (!_process.HasExited && !(signalled?.Elapsed > (_permit.Stop.IsCancellationRequested ? GraceToStop : GraceToPause)))
        {
            idle = Relay(takeMetric, TimeSpan.FromMilliseconds(20)) ? TimeSpan.Zero : idle;
            if (signalled is null && (_permit.Stop.IsCancellationRequested || isToPause()) && Offspring.Terminate(_process))
            {
                signalled = Stopwatch.StartNew();
            }

            if (sinceLook.Elapsed >= LookEvery)
            {
                sinceLook.Restart();
                _permit.Pulse();
                var used = Offspring.CpuTicks(_process);
                (idle, cpu) = (used == cpu ? idle + LookEvery : TimeSpan.Zero, used);
            }

            if (idle > _permit.IdleLimit)
            {
                throw Fault(
                    $"hung in {verb}: for {_permit.IdleLimit.TotalSeconds:N0} s it printed nothing and used no CPU (see --hang-timeout)"
                );
            }
        }

        // What it left running would keep its output open.
        _offspring.End(_process);
        for (
            var drained = Stopwatch.StartNew();
            Relay(takeMetric, TimeSpan.FromMilliseconds(1)) || (!_readers.IsCompleted && drained.Elapsed < GraceToStop) || _lines.Count > 0;

        )
        {
            _permit.Pulse();
        }

        _permit.Stop.ThrowIfCancellationRequested();
        return signalled is null && (_process.ExitCode == 0 ? true : throw Fault(Ending(verb)));
    }

    public void Dispose()
    {
        _offspring.End(_process);
        _disposed.Cancel();
        _process.Dispose();
    }

    /// <summary>Its own files first, then the PATH; .NET would also look beside itself.</summary>
    private static string Find(string program, string folder)
    {
        var places =
            Path.GetFileName(program) == program ? (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator) : [];
        return places
            .Where(Path.IsPathRooted)
            .Prepend(folder)
            .Select(place => Path.Combine(place, program))
            .SelectMany(path => OperatingSystem.IsWindows() ? [path, $"{path}.exe"] : (string[])[path])
            .FirstOrDefault(File.Exists)
            ?? throw new ProgramException(
                $"the program {Wording.Quote(program)} was not found on {Environment.MachineName}; install it, or put it on the PATH. No shell is used, so each argument is an item of the list",
                mayPass: false
            );
    }

    private Task Read(StreamReader stream, bool isOutput) =>
        Task.Factory.StartNew(
            () =>
            {
                while (stream.ReadLine() is { } line)
                {
                    _lines.Add((line, isOutput), _disposed.Token);
                }
            },
            _disposed.Token,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    /// <returns>Whether there was a line.</returns>
    private bool Relay(Func<string, bool> takeMetric, TimeSpan patience)
    {
        if (!_lines.TryTake(out var line, patience))
        {
            return false;
        }

        if (!(line.IsOutput && takeMetric(line.Text)) && line.Text.Trim().Length > 0)
        {
            var text = Wording.Printable(line.Text[..Math.Min(line.Text.Length, LongestLine)].Replace('\t', ' '));
            _tail.Enqueue(text.Trim());
            _ = _tail.Count > LinesInReason && _tail.TryDequeue(out _);
            if (_logged <= LongestLog)
            {
                _permit.Log(
                    (_logged += text.Length) <= LongestLog ? text : $"the rest of the output is left out, after {Wording.Bytes(LongestLog)}"
                );
            }
        }

        return true;
    }

    private string Ending(string verb) =>
        _process.ExitCode switch
        {
            128 + 9 => $"was killed in {verb}, perhaps for lack of memory",
            128 + 11 => $"crashed in {verb} with a segmentation fault",
            var code => $"ended {verb} with exit code {code}",
        };

    // A reason is one line, in tables and in MLflow.
    private ProgramException Fault(string what) =>
        new(
            $"the program {what}{(_tail.Count > 0 ? $": {string.Join(" | ", _tail.Select(line => line[..Math.Min(line.Length, 300)]))}" : "")}",
            mayPass: true
        );
}
