using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tests.Cluster;

public sealed class SlurmTests : ClusterTest
{
    private const int Silos = 2;

    private static readonly string Init = Repository.PathOf("deploy/slurm/init");
    private static readonly string Script = Repository.PathOf("deploy/slurm/silos.sbatch");

    public SlurmTests() =>
        Sandbox.Variables["PATH"] =
            $"{Path.GetDirectoryName(Repository.Command)}{Path.PathSeparator}{Environment.GetEnvironmentVariable("PATH")}";

    /// <summary>
    /// No limit is shorter than a minute, in which the sweep would finish. So the workers are frozen in mid-training, and only then is
    /// the limit set, which also keeps a slow start from using it up.
    /// </summary>
    [Fact]
    public async Task A_sweep_whose_jobs_run_out_of_time_and_are_submitted_again_ends_undisturbed()
    {
        await using var slurm = new TestSlurm(Sandbox);
        Requires.Program("ip");
        Requires.Program("redis-server");
        await slurm.Start();
        (await Initialise(Sandbox.Root, "127.0.0.1", $"{Cluster.Port}")).Expect(0);
        Sandbox.StartProgram("redis-server", ["redis.conf", "--logfile", "redis.log"]);
        await Wait.Until(() => Read("redis/redis.log").Contains("Ready to accept connections", StringComparison.Ordinal));
        Sandbox.Variables["GENOPHENO_HANG_TIMEOUT"] = "600";
        var sweep = Sandbox.Write("sweep.yaml", LongSweep.Yaml);
        Task<string> Submit(int idleSeconds, params string[] options)
        {
            Sandbox.Variables["IDLE_SECONDS"] = $"{idleSeconds}";
            return slurm.Submit([$"--array=1-{Silos}", "--cpus-per-task=1", "--mem=4G", .. options, Script, Sandbox.Root, sweep]);
        }

        // With a harmless signal for a warning, the jobs reach the limit. SLURM then thaws and terminates every process.
        var first = await Submit(idleSeconds: 600, "--signal=B:URG@1");
        var training = await FreezeWorkers(slurm, first, spared: []);
        await slurm.LimitTo(first, minutes: 1);
        Assert.Equal(["TIMEOUT", "TIMEOUT"], await slurm.Ended(first));
        Assert.All(Logs(first), log => Assert.Contains("DUE TO TIME LIMIT", log));
        AssertReleased(first);

        // The script's own warning comes 60 to 90 s before the limit, and to its shell alone.
        var second = await Submit(idleSeconds: 600);
        var workers = await FreezeWorkers(slurm, second, spared: [.. training.Values]);
        await slurm.EndIn(second, seconds: 85);
        await Task.WhenAll(
            workers.Select(async worker =>
            {
                var silo = Sandbox.Workspace.Experiment(worker.Key).ReadRecord()!.Silo;
                await Wait.Until(() => Logs(second).Any(log => log.Contains($"silo {silo} is handing", StringComparison.Ordinal)));
                Child.Send(worker.Value, Signal.Continue);
            })
        );
        Assert.Equal(["COMPLETED", "COMPLETED"], await slurm.Ended(second));
        AssertReleased(second);

        var third = await Submit(idleSeconds: 10);
        Assert.Equal(["COMPLETED", "COMPLETED"], await slurm.Ended(third));
        Assert.True(File.Exists(Sandbox.Workspace.Sweep(LongSweep.Name).Report));
        await LongSweep.AssertUndisturbed(Sandbox);
        Assert.All(
            Sandbox.View(LongSweep.Name).Experiments.Where(experiment => training.ContainsKey(experiment.Config.Id)),
            experiment => Assert.Matches("(?s)resuming from checkpoint.*resuming from checkpoint", LongSweep.Log(experiment))
        );
    }

    [Fact]
    public async Task Secrets_are_for_their_owner_alone_and_are_never_replaced()
    {
        (await Initialise("a cluster", "127.0.0.1")).Expect(0);
        var settings = Read("a cluster/settings");

        var modes = await Sandbox.StartProgram("sh", ["-c", "cd 'a cluster' && stat -c %a settings redis.conf tls/tls.key redis"]).Exit();
        Assert.Equal("600\n600\n600\n700\n", modes.Expect(0).Output);
        var workspace = await Sandbox.StartProgram("bash", ["-c", "source 'a cluster/settings' && printenv GENOPHENO_WORKSPACE"]).Exit();
        Assert.Equal(Sandbox.PathOf("a cluster/results"), workspace.Expect(0).Output.Trim());
        Assert.Contains("holds a cluster already", (await Initialise("a cluster", "127.0.0.1")).Expect(2).Errors);
        Assert.Equal(settings, Read("a cluster/settings"));
    }

    [Theory]
    [InlineData("usage", "cluster")]
    [InlineData("neither an IPv4 address nor a host name", "cluster", "127.0.0.1:6379")]
    [InlineData("from 1 to 65535", "cluster", "127.0.0.1", "70000")]
    public async Task Bad_arguments_are_refused_before_anything_is_written(string reason, params string[] arguments)
    {
        Assert.Contains(reason, (await Initialise(arguments)).Expect(2).Errors);
        Assert.False(Directory.Exists(Sandbox.PathOf("cluster")));
    }

    private Task<Finished> Initialise(params string[] arguments)
    {
        Requires.Linux();
        Requires.Program("openssl");
        return Sandbox.StartProgram(Init, arguments).Exit();
    }

    private string Read(string file) => File.Exists(Sandbox.PathOf(file)) ? File.ReadAllText(Sandbox.PathOf(file)) : "";

    private List<string> Logs(string array) => [.. Enumerable.Range(1, Silos).Select(task => Read($"genopheno-{array}_{task}.log"))];

    private void AssertReleased(string array) =>
        Assert.All(Logs(array), log => Assert.True(log.Contains(": released", StringComparison.Ordinal), log));

    /// <summary>Freezes each worker as soon as it trains, so that the other experiment goes to the other silo.</summary>
    /// <param name="spared">The workers of earlier jobs, which an experiment's log names until the next has begun.</param>
    /// <returns>The process of each experiment.</returns>
    private async Task<Dictionary<string, int>> FreezeWorkers(TestSlurm slurm, string array, int[] spared)
    {
        var frozen = new Dictionary<string, int>();
        bool IsUnderWay(ExperimentView experiment) =>
            spared.Length == 0 || LongSweep.Log(experiment).Contains("resuming from checkpoint", StringComparison.Ordinal);
        await Wait.Until(async () =>
        {
            foreach (var experiment in Sandbox.Training(LongSweep.Name).Where(IsUnderWay))
            {
                if (LongSweep.WorkerOf(experiment) is > 0 and var worker && !spared.Contains(worker))
                {
                    Child.Send(frozen[experiment.Config.Id] = worker, Signal.Stop);
                }
            }

            return frozen.Count == Silos || await slurm.IsEmpty();
        });
        Assert.True(frozen.Count == Silos, string.Join("\n", Logs(array)));
        return frozen;
    }
}
