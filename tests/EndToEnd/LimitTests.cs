using GenoPheno.Silo.Workers;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tests.EndToEnd;

public sealed class LimitTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public async Task A_run_works_in_four_gigabytes_of_address_space()
    {
        Requires.Linux();
        var sweep = _sandbox.Write(
            "sweep.yaml",
            "name: small\ndata: {individuals: 300}\nparameters: {loci: 10, epochs: 2, epsilon: [0, 1]}"
        );
        Task<Finished> Run(int kilobytes, string verb, string argument) =>
            _sandbox.StartProgram("sh", ["-c", $"ulimit -v {kilobytes} && exec \"$@\"", "sh", Repository.Command, verb, argument]).Exit();

        (await Run(4_000_000, "run", sweep)).Expect(0);

        Undisturbed.AssertSame(_sandbox, "small");
        Assert.NotEmpty(Directory.GetFiles(_sandbox.Workspace.Sweep("small").Figures));
        Assert.Contains("raise that with `ulimit -v`", (await Run(3_000_000, "status", "small")).Errors);
    }

    [Fact]
    public void The_tightest_limit_of_a_version_2_group_and_its_parents_counts()
    {
        _sandbox.Write("proc/self/cgroup", "0::/job/step\n");
        _sandbox.Write("sys/fs/cgroup/job/step/memory.max", "max\n");
        _sandbox.Write("sys/fs/cgroup/job/memory.max", "2000\n");
        _sandbox.Write("sys/fs/cgroup/job/memory.stat", "anon 700\nfile 900\nshmem 50\nanon_thp 300\n");
        _sandbox.Write("sys/fs/cgroup/memory.max", "9000\n");

        var limit = MemoryLimit.Find(_sandbox.Root)!;

        Assert.Equal((2000, 750), (limit.Bytes, limit.Used()));
    }

    [Fact]
    public async Task A_worker_that_nears_the_containers_memory_is_ended_before_the_kernel_steps_in()
    {
        Requires.Libtorch();
        var own = File.Exists("/proc/self/cgroup")
            ? File.ReadLines("/proc/self/cgroup").Select(line => line.Split(":memory:")).FirstOrDefault(parts => parts.Length == 2)
            : null;
        Assert.SkipUnless(own is not null && Environment.IsPrivilegedProcess, "needs root, and version 1 of control groups");
        var group = $"/sys/fs/cgroup/memory{own[1]}/{Path.GetFileName(_sandbox.Root)}";
        Assert.SkipUnless((await _sandbox.StartProgram("mkdir", [group]).Exit()).ExitCode == 0, "needs the right to make a control group");
        try
        {
            // The runtime is told of more memory than there is, so that the estimate lets the whole batch start.
            File.WriteAllText($"{group}/memory.limit_in_bytes", "1900M");
            _sandbox.Variables["DOTNET_GCHeapHardLimit"] = "0x200000000";
            const string Yaml =
                "name: hungry\ndata: {individuals: 1400}\nparameters: {dim: 4, epochs: 1, batch_size: 1024, loci: 128, layers: 12}";
            string[] run = [Repository.Command, "run", _sandbox.Write("sweep.yaml", Yaml), "--engine", "torch", "--threads", "1"];

            var ended = await _sandbox.StartProgram("sh", ["-c", "echo $$ >\"$0/cgroup.procs\" && exec \"$@\"", group, .. run]).Exit();

            Assert.Contains("before the silo reached its limit of 2.0 GB", ended.Expect(0).Errors);
            Assert.Equal(1, _sandbox.View("hungry").Count(ExperimentStatus.Finished));
        }
        finally
        {
            await Wait.Until(async () => (await _sandbox.StartProgram("rmdir", [group]).Exit()).ExitCode == 0);
        }
    }
}
