using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;
using GenoPheno.Genetics.Storage;
using GenoPheno.Grains.Experiments;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Silo.Workers;

/// <summary>The life of a worker process: it runs the jobs that come on its standard input, and exits when that closes.</summary>
public sealed class WorkerMain
{
    private static readonly TimeSpan BeatEvery = TimeSpan.FromMilliseconds(250);

    private readonly BlockingCollection<(ExperimentJob Job, CancellationToken Stop)> _jobs = [];
    private readonly Stream _output = Console.OpenStandardOutput();
    private readonly Lock _speaking = new();
    private readonly ExperimentRunner _runner;
    private volatile Action? _requestStop;
    private volatile RunProgress? _progress;
    private long _steps;

    private WorkerMain(Workspace workspace) => _runner = new ExperimentRunner(workspace, TimeProvider.System, progress =>
        {
            _progress = progress;
            Interlocked.Increment(ref _steps);
        });

    public static int Run(string workspace)
    {
        var worker = new WorkerMain(new Workspace(workspace));

        // Ctrl-C reaches the whole process group, and it is for the silo to act on. A service manager's SIGTERM does too.
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal =>
        {
            signal.Cancel = worker._progress is not null;
            worker._requestStop?.Invoke();
        });
        new Thread(worker.Listen) { IsBackground = true }.Start();
        new Thread(worker.Beat) { IsBackground = true }.Start();
        YieldToTheSilo();
        worker.Work();
        return 0;
    }

    // A silo that is starved of time is voted out of its cluster, and one that is killed for memory takes all its slots along.
    private static void YieldToTheSilo()
    {
        try
        {
            using var self = Process.GetCurrentProcess();
            self.PriorityClass = ProcessPriorityClass.BelowNormal;
            if (OperatingSystem.IsLinux())
            {
                File.WriteAllText("/proc/self/oom_score_adj", "1000");
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or System.ComponentModel.Win32Exception)
        {
            // Some sandboxes forbid it, and a process that is nice already may not become less so.
        }
    }

    private void Work()
    {
        foreach (var (job, stop) in _jobs.GetConsumingEnumerable())
        {
            _progress = new RunProgress();
            var (outcome, isLast) = (new Outcome(OutcomeKind.Finished), false);
            try
            {
                _runner.Run(job, stop);
            }
            catch (Exception error)
            {
                outcome = FailureTriage.Judge(error);

                // Only a new process is free of a CUDA error, or of what an unforeseen exception left behind.
                isLast = error is not (ExperimentFailedException or PausedException);
            }

            lock (_speaking)
            {
                Say(new WorkerReport(_steps, _progress, outcome, isLast));
                _progress = null;
            }

            if (isLast)
            {
                return;
            }
        }
    }

    private void Listen()
    {
        using var input = new StreamReader(Console.OpenStandardInput());
        while (input.ReadLine() is { } line && line.EndsWith('}'))
        {
            var order = StoredJson.FromLine<WorkerOrder>(line);
            _runner.SpareThreads = order.Threads;
            if (order.Job is { } job)
            {
                var stop = new CancellationTokenSource();
                _requestStop = stop.Cancel;
                _jobs.Add((job, stop.Token));
            }
            else if (order.Stop)
            {
                _requestStop?.Invoke();
            }
        }

        // The silo is gone. Files appear only by rename, so there is no moment at which it is unsafe to die.
        Process.GetCurrentProcess().Kill();
    }

    private void Beat()
    {
        while (true)
        {
            Thread.Sleep(BeatEvery);
            lock (_speaking)
            {
                if (_progress is { } progress)
                {
                    Say(new WorkerReport(Interlocked.Read(ref _steps), progress));
                }
            }
        }
    }

    private void Say(WorkerReport report) => _output.Write(WorkerProtocol.Encode(report));
}
