using System.Collections.Concurrent;
using GenoPheno.Grains;
using GenoPheno.Grains.Experiments;
using GenoPheno.Silo.Hosting;
using GenoPheno.Silo.Slots;
using GenoPheno.Silo.Workers;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tests.Silo;

public sealed class OutOfMemoryTests : IDisposable
{
    // The large one holds over 2 GB for a whole batch.
    private const string Yaml = """
        name: hungry
        device: gpu
        data: {individuals: 1400}
        parameters: {dim: 4, epochs: 1, batch_size: 1024}
        cases: [{loci: 128, layers: 12}, {loci: 8, seed: [0, 1, 2]}]
        """;

    private readonly Sandbox _sandbox = new();
    private readonly ConcurrentDictionary<IWorker, bool> _alive = [];
    private readonly ConcurrentQueue<(int Pieces, int Workers, OutcomeKind Outcome)> _attempts = [];

    public void Dispose() => _sandbox.Dispose();

    /// <summary>
    /// The GPU is real worker processes that train with libtorch on the CPU, under a limit that the scheduler knows nothing of.
    /// </summary>
    [Fact]
    public async Task An_experiment_that_runs_out_of_memory_is_retried_alone_and_then_in_pieces()
    {
        Requires.Libtorch();
        string[] command = [Requires.Program("prlimit"), "--data=1400000000", Repository.Command, "worker", _sandbox.Workspace.Root];
        var plan = _sandbox.Plan(Yaml);
        _sandbox.Workspace.Create().Sweep(plan.Name).Write(plan, Yaml);
        var gpu = new Device("gpu0", 2, 1, Engine.Torch, 80_000_000_000, "GPU-a") { TorchName = "cpu" };
        var settings = new SiloSettings(_sandbox.Workspace, [gpu], [], _ => { })
        {
            StartWorker = _ => new Watched(new WorkerProcess(command, null), this),
        };

        using (var held = WorkspaceLock.Take(_sandbox.Workspace))
        {
            await using var silo = await EmbeddedSilo.Start(settings, held, plan.Name, Wait.Token);
            await silo.Grains.Sweep(plan.Name).Submit(retry: false);
            await Wait.Until(async () => (await silo.Grains.Sweep(plan.Name).Read()).IsAtRest);
        }

        Assert.Equal(
            [(1, OutcomeKind.OutOfMemory), (1, OutcomeKind.OutOfMemory), (4, OutcomeKind.Finished)],
            _attempts.Select(attempt => (attempt.Pieces, attempt.Outcome))
        );
        Assert.Equal([1, 1], _attempts.Skip(1).Select(attempt => attempt.Workers));
        Assert.Equal(4, _sandbox.View(plan.Name).Count(ExperimentStatus.Finished));
        using var whole = new Sandbox();
        var large = _sandbox.View(plan.Name).Experiments[0];
        Assert.Equal(whole.Train(large.Config).ValR2, large.Result!.ValR2, 1e-4);
    }

    private sealed class Watched : IWorker
    {
        private readonly IWorker _worker;
        private readonly OutOfMemoryTests _test;

        public Watched(IWorker worker, OutOfMemoryTests test) => (_worker, _test, test._alive[worker]) = (worker, test, true);

        public bool IsAlive => _worker.IsAlive;

        public WorkerReport Latest => _worker.Latest;

        public async Task<Outcome> Run(ExperimentJob job)
        {
            var before = _test._alive.Count;
            var outcome = await _worker.Run(job);
            if (job.Config.Setting.Loci > 100)
            {
                _test._attempts.Enqueue((job.BatchPieces, Math.Max(before, _test._alive.Count), outcome.Kind));
            }

            return outcome;
        }

        public Task<Outcome> Try(Trial trial) => _worker.Try(trial);

        public void RequestStop() => _worker.RequestStop();

        public void UseThreads(int threads) => _worker.UseThreads(threads);

        public async ValueTask DisposeAsync()
        {
            await _worker.DisposeAsync();
            _test._alive.TryRemove(_worker, out _);
        }
    }
}
