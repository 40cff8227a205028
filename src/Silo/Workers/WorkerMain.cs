using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;
using GenoPheno.Genetics.Storage;
using GenoPheno.Grains.Experiments;
using GenoPheno.Models;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Silo.Workers;

/// <summary>The life of a worker process: it runs the jobs that come on its standard input, and exits when that closes.</summary>
public sealed class WorkerMain
{
    private static readonly TimeSpan BeatEvery = TimeSpan.FromMilliseconds(250);

    private readonly BlockingCollection<(WorkerOrder Order, CancellationToken Stop)> _jobs = [];
    private readonly Stream _output = Console.OpenStandardOutput();
    private readonly Lock _speaking = new();
    private readonly ExperimentRunner _runner;
    private volatile Action? _requestStop;
    private volatile RunProgress? _progress;
    private long _steps;

    private WorkerMain(string workspace) =>
        _runner = new ExperimentRunner(new Workspace(workspace, isKnownToExist: true), TimeProvider.System, progress =>
        {
            _progress = progress;
            Interlocked.Increment(ref _steps);
        });

    public static int Run(string workspace)
    {
        try
        {
            return Environment.GetEnvironmentVariable(Libtorch.FolderVariable) is { Length: > 0 } folder
                ? new LibtorchContext(folder).Call(Serve, workspace)
                : Serve(workspace);
        }
        catch (DllNotFoundException error)
        {
            var report = new WorkerReport(0, new RunProgress(), FailureTriage.Judge(error), IsLast: true);
            Console.OpenStandardOutput().Write(WorkerProtocol.Encode(report));
            return 1;
        }
    }

    private static int Serve(string workspace)
    {
        var worker = new WorkerMain(workspace);

        // Ctrl-C reaches the whole process group, and it is for the silo to act on. So do a batch scheduler's signals.
        using var warning = Signals.OnWarning(() => { });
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

    private static double? Try(Trial order)
    {
        BuiltInModels.Yardstick.Check(order.TorchDevice);
        return order.MeasuresSpeed ? BuiltInModels.Yardstick.SamplesPerSecond(order.TorchDevice) : null;
    }

    private void Work()
    {
        foreach (var (order, stop) in _jobs.GetConsumingEnumerable())
        {
            _progress = new RunProgress();
            var (outcome, isLast, speed) = (new Outcome(OutcomeKind.Finished), false, default(double?));
            try
            {
                if (order.Job is { } job)
                {
                    _runner.Run(job, stop);
                }
                else
                {
                    speed = Try(order.Trial!);
                }
            }
            catch (Exception error)
            {
                outcome = FailureTriage.Judge(error);

                // Only a new process is free of a CUDA error, or of what an unforeseen exception left behind.
                isLast = error is not (ExperimentFailedException or PausedException or Models.Own.ProgramException);
            }

            lock (_speaking)
            {
                Say(new WorkerReport(_steps, _progress, outcome, isLast) { SamplesPerSecond = speed });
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
            if (order.Job is not null || order.Trial is not null)
            {
                var stop = new CancellationTokenSource();
                _requestStop = stop.Cancel;
                _jobs.Add((order, stop.Token));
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
