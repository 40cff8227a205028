using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace GenoPheno.Tests.Support;

/// <summary>Linux's numbers.</summary>
public enum Signal
{
    Interrupt = 2,
    Kill = 9,
    Warning = 10,
    Terminate = 15,
    Continue = 18,
    Stop = 19,
}

internal sealed record Finished(int ExitCode, string Output, string Errors)
{
    public Finished Expect(int exitCode)
    {
        Assert.True(ExitCode == exitCode, $"Exit code {ExitCode}, not {exitCode}.\n{Output}\n{Errors}");
        return this;
    }
}

/// <summary>A process that a test started. Disposing it kills it, with its descendants.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _errors = new();
    private readonly Task<string> _output;

    // A shell makes what it runs in the background ignore SIGINT, and children would inherit that.
    static Child()
    {
        const string Ignored = "SigIgn:";
        if (
            OperatingSystem.IsLinux()
            && (
                Convert.ToUInt64(
                    File.ReadLines("/proc/self/status")
                        .First(line => line.StartsWith(Ignored, StringComparison.Ordinal))[Ignored.Length..]
                        .Trim(),
                    16
                ) & 2
            ) != 0
        )
        {
            _ = Handle((int)Signal.Interrupt, handler: 0);
        }
    }

    public Child(
        string program,
        IEnumerable<string> arguments,
        string folder,
        IReadOnlyDictionary<string, string>? variables = null,
        string input = ""
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // The developer's own settings must not send a test to a real server or cluster.
        start
            .Environment.Keys.Where(name =>
                name.StartsWith("MLFLOW_", StringComparison.Ordinal) || name.StartsWith("GENOPHENO_", StringComparison.Ordinal)
            )
            .ToList()
            .ForEach(name => start.Environment.Remove(name));

        // Many processes share few cores here, so none should spin while it waits.
        start.Environment["DOTNET_ThreadPool_UnfairSemaphoreSpinLimit"] = "0";
        variables?.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        _process = Process.Start(start)!;
        Id = _process.Id;
        _process.ErrorDataReceived += (_, line) =>
        {
            lock (_errors)
            {
                _errors.Append(line.Data is null ? "" : line.Data + "\n");
            }
        };
        _process.BeginErrorReadLine();
        _output = _process.StandardOutput.ReadToEndAsync();
        _process.StandardInput.Write(input);
        _process.StandardInput.Close();
    }

    public int Id { get; }

    public bool HasExited => _process.HasExited;

    public string Errors
    {
        get
        {
            lock (_errors)
            {
                return _errors.ToString();
            }
        }
    }

    public static void Send(int process, Signal signal) => _ = Kill(process, (int)signal);

    public static bool IsRunning(int process) => StatusOf(process) is [not "Z", ..];

    public int[] Children() =>
        [
            .. Directory
                .GetDirectories("/proc")
                .Select(path => int.TryParse(Path.GetFileName(path), out var id) ? id : 0)
                .Where(id => StatusOf(id) is [not "Z", var parent, ..] && parent == $"{Id}"),
        ];

    /// <summary>Signals it and its children, as a terminal or a service manager does.</summary>
    public void SendToAll(Signal signal) => Array.ForEach([Id, .. Children()], process => Send(process, signal));

    public async Task<Finished> Exit()
    {
        await _process
            .WaitForExitAsync(Wait.Token)
            .WaitAsync(Wait.Limit, Wait.Token)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Assert.True(HasExited, $"It did not exit.\n{Errors}");
        return new Finished(_process.ExitCode, await _output, Errors);
    }

    public void Dispose()
    {
        // Looking for descendants reads all of /proc, and a test may have run hundreds of short commands.
        if (!HasExited)
        {
            _process.Kill(entireProcessTree: true);
        }

        _process.WaitForExit(Wait.Limit);
        _process.Dispose();
    }

    private static string[] StatusOf(int process)
    {
        try
        {
            return File.ReadAllText($"/proc/{process}/stat").Split(") ")[^1].Split(' ');
        }
        catch (IOException)
        {
            return [];
        }
    }

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint Handle(int signal, nint handler);

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int process, int signal);
}
