using GenoPheno.Genetics;
using GenoPheno.Grains;
using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Time.Testing;

namespace GenoPheno.Tests.Grains;

public class SchedulerSimulationTests
{
    // On a pool thread, where no synchronization context breaks the simulation's single order of events.
    [Fact]
    public Task Every_experiment_finishes_once_though_calls_are_lost_repeated_and_late() =>
        Task.Run(
            () =>
            {
                var worlds = Enumerable.Range(0, 200).Select(seed => new World(seed)).ToList();
                foreach (var world in worlds)
                {
                    world.Run();
                    Assert.All(world.Experiments.Values, experiment =>
                        Assert.Equal(
                            (world.Seed, ExperimentStatus.Finished, 1),
                            (world.Seed, experiment.State.Status, experiment.TimesFinished)
                        )
                    );
                    Assert.Distinct(world.AttemptsRun);
                }

                Assert.Contains(worlds, world => world.Experiments.Values.Any(experiment => experiment.State.Lapses > 0));
                Assert.Contains(worlds, world => world.Restarts > 1);
            },
            Wait.Token
        );

    private sealed class World
    {
        private const int FaultySteps = 3000;

        private readonly FakeTimeProvider _time = new();
        private readonly SeededRandom _random;
        private readonly UnreliableNetwork _network;
        private readonly List<(Board Board, Dispatcher Dispatcher)> _activations = [];
        private bool _isRestarting;

        public World(int seed)
        {
            (Seed, _random) = (seed, new SeededRandom(seed, "world"));
            _network = new UnreliableNetwork(_random) { FaultRate = 0.1 };
            Experiments = Enumerable.Range(0, 30).ToDictionary(index => $"e{index}", _ => new LocalExperiment(_network));
        }

        public int Seed { get; }

        public int Restarts => _activations.Count;

        public Dictionary<string, LocalExperiment> Experiments { get; }

        public List<(string Experiment, int Attempt)> AttemptsRun { get; } = [];

        // While membership changes, an old activation of the scheduler still gets calls.
        private Dispatcher Scheduler =>
            _activations[_network.FaultRate > 0 && _random.Next(5) == 0 ? _random.Next(_activations.Count) : ^1].Dispatcher;

        public void Run()
        {
            List<Task> actors = [Restart(), .. Enumerable.Range(0, 4).Select(RunSlot)];
            for (var step = 0; step < FaultySteps || !IsIdle(); step++)
            {
                Assert.True(step < 50 * FaultySteps, $"Seed {Seed} never finishes.");
                _network.FaultRate = step < FaultySteps ? _network.FaultRate : 0;
                _network.DeliverOne();
                if (step % 10 == 0)
                {
                    _time.Advance(TimeSpan.FromSeconds(step < FaultySteps ? _random.Next(3) : 0.2));
                    _activations.ForEach(activation => activation.Dispatcher.ReclaimLeases());
                }

                if (step < FaultySteps && !_isRestarting && _random.Next(1000) == 0)
                {
                    actors.Add(Restart());
                }
            }

            Assert.All(actors, actor => Assert.Null(actor.Exception));
        }

        private static async Task<T> Insist<T>(Func<Task<T>> call)
        {
            while (true)
            {
                try
                {
                    return await call();
                }
                catch (TimeoutException)
                {
                    // Repeated, as GrainCalls.Persist does.
                }
            }
        }

        private bool IsIdle() =>
            !_isRestarting
            && ((string[])["a", "b"]).All(sweep => _activations[^1].Board.Lane(sweep)!.Progress() is { IsIdle: true, Finished: 20 });

        private async Task Restart()
        {
            _isRestarting = true;
            var board = new Board(new GrainSettings(), _time);
            var dispatcher = new Dispatcher(board, id => Experiments[id], _ => SiloFate.Alive);
            foreach (var (name, ids) in new[] { ("a", Experiments.Keys.Take(20)), ("b", Experiments.Keys.Skip(10)) })
            {
                await Insist(async () =>
                {
                    var finished = ids.Where(id => Experiments[id].TimesFinished > 0).ToHashSet();
                    var touched = ids.Except(finished).Where(id => Experiments[id].State.Attempt > 0).Take(5);
                    await dispatcher.Admit(
                        new SweepWork(
                            name,
                            0,
                            [.. ids.Select(id => PlacementTests.Work(id, operations: id[^1] * 1e11))],
                            finished,
                            [.. touched]
                        ),
                        retry: false
                    );
                    return true;
                });
            }

            _activations.Add((board, dispatcher));
            _isRestarting = false;
        }

        private async Task RunSlot(int index)
        {
            // Every other world has GPUs, which take over jobs that CPUs have started.
            var slot = Seed % 2 == 1 && index > 1 ? PlacementTests.Gpu(index, $"gpu{index}") : PlacementTests.Cpu(index);
            while (true)
            {
                await _network.Pause();
                if (
                    _activations.Count == 0
                    || await Insist(() => _network.Call(() => Scheduler.Acquire(slot))) is not { } lease
                )
                {
                    continue;
                }

                AttemptsRun.Add((lease.Experiment, lease.Attempt));
                var renewal = Renewal.Renewed;
                for (var beats = _random.Next(8); beats > 0 && renewal == Renewal.Renewed; beats--)
                {
                    renewal = await Insist(() =>
                        _network.Call(() => Scheduler.Renew(new Heartbeat(lease.Experiment, lease.Attempt, 0, 0, 0)))
                    );
                }

                await Insist(() =>
                    _network.Call(async () =>
                    {
                        await Scheduler.EndAttempt(
                            lease.Experiment,
                            lease.Attempt,
                            new Outcome(renewal == Renewal.Renewed ? OutcomeKind.Finished : OutcomeKind.Released)
                        );
                        return true;
                    })
                );
            }
        }
    }
}
