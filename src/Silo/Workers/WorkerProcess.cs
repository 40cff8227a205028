using System.Diagnostics;
using System.Text.Json;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Grains.Experiments;
using GenoPheno.Models.Own;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Silo.Workers;

/// <summary>A worker in a process of its own, so that a native crash or an out-of-memory kill costs nothing else.</summary>
internal sealed class WorkerProcess : IWorker
{
    private const int KilledExitCode = 128 + 9;

    private readonly Process _process;
    private readonly Task<string> _complaint;
    private volatile WorkerReport _latest = new(0, new RunProgress());
    private Task _running = Task.CompletedTask;
    private volatile string? _endedFor;
    private int _threads;

    /// <param name="visibleGpu">The one GPU that it may see; null hides them all.</param>
    public WorkerProcess(IReadOnlyList<string> command, string? visibleGpu, Libtorch? libtorch = null)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["CUDA_VISIBLE_DEVICES"] = visibleGpu ?? "";

        // A worker needs none, and a user's program could read them from its parent.
        ProgramEnvironment.RemoveSecrets(start.Environment);
        libtorch?.Equip(start.Environment);

        // A killed .NET process would leave its diagnostic sockets in the temporary folder.
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        _process = Process.Start(start)!;
        _complaint = FirstLine(_process.StandardError);
        MemoryGuard.Shared.Watch(this);
    }

    public int Id => _process.Id;

    public bool IsAlive => !_latest.IsLast && _endedFor is null && !_process.HasExited;

    public bool IsDying => _endedFor is not null && !_process.HasExited;

    public WorkerReport Latest => _latest;

    public Task<Outcome> Run(ExperimentJob job) => Begin(new WorkerOrder(job, Threads: _threads = job.Threads));

    public Task<Outcome> Try(Trial trial) => Begin(new WorkerOrder(Trial: trial));

    public void RequestStop() => Send(new WorkerOrder(Stop: true));

    public void UseThreads(int threads)
    {
        if (threads != _threads)
        {
            Send(new WorkerOrder(Threads: _threads = threads));
        }
    }

    /// <summary>Kills it for the memory that it holds.</summary>
    public void End(string reason)
    {
        _endedFor = reason;
        _process.Kill();
    }

    public async ValueTask DisposeAsync()
    {
        _process.Kill();
        await Task.WhenAll(_running, _complaint, _process.WaitForExitAsync());
        MemoryGuard.Shared.Release(this);
        _process.Dispose();
    }

    /// <summary>Keeps the first line, which names the cause of a crash, and drains the rest so that the pipe never fills.</summary>
    private static async Task<string> FirstLine(StreamReader errors)
    {
        var first = "";
        while (await errors.ReadLineAsync() is { } line)
        {
            first = first.Length == 0 ? line.Trim() : first;
        }

        return first;
    }

    private Task<Outcome> Begin(WorkerOrder order)
    {
        _latest = new WorkerReport(_latest.Steps, new RunProgress());
        Send(order);
        var outcome = AwaitOutcome();
        _running = outcome;
        return outcome;
    }

    private void Send(WorkerOrder order)
    {
        try
        {
            _process.StandardInput.BaseStream.Write(WorkerProtocol.Encode(order));
        }
        catch (IOException)
        {
            // It has died, which the end of its output will show.
        }
    }

    private async Task<Outcome> AwaitOutcome()
    {
        while (await _process.StandardOutput.ReadLineAsync() is { } line)
        {
            try
            {
                _latest = StoredJson.FromLine<WorkerReport>(line);
            }
            catch (JsonException)
            {
                // A native library has printed something.
            }

            if (_latest.Outcome is { } outcome)
            {
                return outcome;
            }
        }

        await _process.WaitForExitAsync();
        if (_endedFor is { } reason)
        {
            return new Outcome(OutcomeKind.OutOfMemory, reason);
        }

        var complaint = await _complaint;
        return new Outcome(
            OutcomeKind.Crashed,
            _process.ExitCode == KilledExitCode
                ? "the worker was killed, perhaps for lack of memory"
                : $"the worker crashed with exit code {_process.ExitCode}{(complaint.Length > 0 ? $": {Wording.Printable(complaint)}" : "")}{AddressSpace.Remark}"
        );
    }
}
