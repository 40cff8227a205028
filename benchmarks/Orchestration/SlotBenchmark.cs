using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using GenoPheno.Grains.Experiments;
using GenoPheno.Silo.Cluster;
using GenoPheno.Silo.Hosting;
using GenoPheno.Silo.Slots;
using GenoPheno.Silo.Workers;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Benchmarks.Orchestration;

/// <summary>How busy the scheduler keeps many slots. Silos, Redis and the workspace are real; the workers only wait.</summary>
internal static class SlotBenchmark
{
    private const int Silos = 4;
    private const int Rounds = 6;

    private static readonly TimeSpan Work = TimeSpan.FromSeconds(10);

    public static async Task Run()
    {
        Markdown.Header("Slots", "Experiments", "Busy, from the first start to the last");
        foreach (var slots in (int[])[256, 2560])
        {
            using var bench = new Bench();
            using var stopping = new CancellationTokenSource();
            var ((url, _), starts) = (await bench.StartRedis(), new ConcurrentBag<long>());
            var silos = new List<Task>();
            while (silos.Count < Silos)
            {
                var settings = new SiloSettings(
                    bench.Workspace,
                    [new Device("cpu", slots / Silos, 1, Engine.Fused, long.MaxValue)],
                    [],
                    _ => { }
                )
                {
                    StartWorker = _ => new Waiter(starts),
                };
                silos.Add(
                    ClusterSilo.Run(
                        settings,
                        new ClusterSettings(url, null, null, null),
                        new SiloEndpoints(IPAddress.Loopback, 0, 0, null),
                        [],
                        stopping.Token
                    )
                );
                while (settings.Metrics.Slots.Value == 0)
                {
                    await await Task.WhenAny(silos[^1], Task.Delay(100));
                }
            }

            await bench.Run("run", bench.Write("sweep.yaml", OverheadBenchmark.Grid(Rounds * slots)), "--cluster", url, "--detach");
            while (starts.Count < Rounds * slots)
            {
                await Task.Delay(100);
            }

            // After the last start the queue is empty, and idle slots are no one's fault.
            var (first, last) = (starts.Min(), starts.Max());
            var busy = starts.Sum(start => Math.Min(Work.TotalSeconds, Stopwatch.GetElapsedTime(start, last).TotalSeconds));
            Markdown.Row(
                $"{slots:N0}",
                $"{starts.Count:N0}",
                $"{100 * busy / (slots * Stopwatch.GetElapsedTime(first, last).TotalSeconds):F1}%"
            );
            await stopping.CancelAsync();
            await Task.WhenAll(silos).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private sealed class Waiter(ConcurrentBag<long> starts) : IWorker
    {
        public bool IsAlive => true;

        public WorkerReport Latest => new(Stopwatch.GetTimestamp(), new RunProgress());

        public async Task<Outcome> Run(ExperimentJob job)
        {
            starts.Add(Stopwatch.GetTimestamp());
            await Task.Delay(Work);
            return new Outcome(OutcomeKind.Finished);
        }

        public Task<Outcome> Try(Trial trial) => Task.FromResult(new Outcome(OutcomeKind.Finished));

        public void RequestStop() { }

        public void UseThreads(int threads) { }

        public ValueTask DisposeAsync() => ValueTask.CompletedTask;
    }
}
