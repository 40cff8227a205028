using System.Runtime.InteropServices;
using GenoPheno.Genetics;
using GenoPheno.Grains.Experiments;
using GenoPheno.Silo.Slots;
using GenoPheno.Silo.Workers;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Tests.Silo;

public sealed class DeviceTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Theory]
    [InlineData(null, null, "GPU-aaa1 GPU-aaa2 GPU-bbb")]
    [InlineData("3,0", null, "GPU-bbb GPU-aaa1")]
    [InlineData("GPU-aaa2,GPU-b", null, "GPU-aaa2 GPU-bbb")]
    [InlineData("1,-1,0", null, "GPU-aaa2")]
    [InlineData("GPU-aaa", null, "")]
    [InlineData("", null, "")]
    [InlineData("3,1", "1", "GPU-aaa2")]
    public void Gpus_are_those_that_CUDA_would_see(string? visible, string? chosen, string expected)
    {
        var program = Script("printf '0, GPU-aaa1, 1000\\n1, GPU-aaa2, 1000\\n2, GPU-lost, [Unknown Error]\\n3, GPU-bbb, 1000\\n'");

        var devices = GpuInventory.Devices(GpuInventory.Visible(GpuInventory.Query(program), visible), chosen, slotsPerGpu: null);

        Assert.Equal(expected, string.Join(' ', devices.Select(device => device.GpuId)));
        Assert.All(devices, device => Assert.Equal((4, Engine.Torch, 900L << 20), (device.Slots, device.Engine, device.MemoryBytes)));
    }

    [Fact]
    public void Without_a_driver_there_are_no_gpus_to_ask_for() =>
        Assert.Contains(
            "--gpus names '0'",
            Assert.Throws<InputException>(() => GpuInventory.Devices(GpuInventory.Query(_sandbox.PathOf("absent")), "0", null)).Message
        );

    [Theory]
    [InlineData("GPU-aaa2")]
    [InlineData(null)]
    public async Task A_worker_sees_only_its_own_gpu(string? gpu)
    {
        await using var worker = new WorkerProcess([Script("echo \"sees [$CUDA_VISIBLE_DEVICES]\" >&2; exit 3")], gpu);

        var outcome = await worker.Run(new ExperimentJob(_sandbox.Plan("name: any").Experiments[0], 1));

        Assert.Equal(new Outcome(OutcomeKind.Crashed, $"the worker crashed with exit code 3: sees [{gpu}]"), outcome);
    }

    [Fact]
    public async Task A_build_for_CPUs_says_so_when_it_is_asked_for_a_gpu()
    {
        Assert.SkipWhen(AppContext.GetData("GenoPheno.TorchBackend") is "cuda", "this build is for GPUs");

        var run = await _sandbox.Run("run", _sandbox.Write("sweep.yaml", "name: any"), "--gpus", "0");

        Assert.Contains("has no CUDA; name the lib folder of a PyTorch 2.10 from pip or conda with --libtorch", run.Expect(2).Errors);
    }

    [Fact]
    public void The_compute_mode_limits_a_gpus_slots()
    {
        var program = Script("printf '0, GPU-a, 1000, Default\\n1, GPU-b, 1000, Exclusive_Process\\n2, GPU-c, 1000, Prohibited\\n'");

        var devices = GpuInventory.Devices(GpuInventory.Query(program), chosen: null, slotsPerGpu: 3);

        Assert.Equal([("GPU-a", 3), ("GPU-b", 1)], devices.Select(device => (device.GpuId, device.Slots)));
    }

    [Theory]
    [InlineData(null, null, null, null)]
    [InlineData("all", null, null, "--gpus")]
    [InlineData(null, "NVIDIA_VISIBLE_DEVICES", "GPU-a,GPU-b", "NVIDIA_VISIBLE_DEVICES")]
    [InlineData(null, "NVIDIA_VISIBLE_DEVICES", "void", null)]
    [InlineData(null, "SLURM_JOB_GPUS", "0", "SLURM_JOB_GPUS")]
    [InlineData("none", "SLURM_JOB_GPUS", "0", null)]
    public void A_silo_knows_when_it_was_given_gpus(string? chosen, string? variable, string? value, string? expected) =>
        Assert.Equal(expected, new GpuRequest(chosen, null, false, null, name => name == variable ? value : null).GivenBy);

    [Theory]
    [InlineData(null, null, 8, 16e9, 8, 1)]
    [InlineData(null, 4, 8, 16e9, 2, 4)]
    [InlineData(2, null, 8, 16e9, 2, 4)]
    [InlineData(null, null, 64, 1e9, 3, 21)]
    public void CPU_slots_keep_the_cores_busy_within_the_memory(
        int? slots,
        int? threads,
        int cores,
        double memory,
        int expectedSlots,
        int expectedThreads
    )
    {
        var cpu = Device.Cpu(slots, threads, Engine.Fused, cores, (long)memory);

        Assert.Equal((expectedSlots, expectedThreads), (cpu.Slots, cpu.Threads));
        Assert.InRange(cpu.MemoryBytes, memory / 4, memory - 1);
    }

    [Theory]
    [InlineData(null, "8 4 2")]
    [InlineData(1, "1 1 1")]
    public void Busy_slots_share_the_idle_cores_unless_the_threads_are_set(int? threads, string expected)
    {
        var cores = new CoreShare(Device.Cpu(slots: null, threads, Engine.Fused, cores: 8, memoryBytes: 1L << 40));

        var shares = Enumerable
            .Range(0, 3)
            .Select(_ =>
            {
                cores.Take();
                return cores.Threads;
            });

        Assert.Equal(expected, string.Join(' ', shares));
    }

    [Theory]
    [InlineData("CUDA out of memory. Tried to allocate 2.00 GiB\nframe #0", OutcomeKind.OutOfMemory)]
    [InlineData("CUDA error: an illegal memory access was encountered", OutcomeKind.Crashed)]
    [InlineData("DefaultCPUAllocator: can't allocate memory", OutcomeKind.OutOfMemory)]
    public void Libtorchs_errors_are_told_apart(string message, OutcomeKind expected) =>
        Assert.Equal(expected, FailureTriage.Judge(new NativeError(message)).Kind);

    [Fact]
    public async Task A_gpu_trains_to_the_result_of_the_CPU()
    {
        var libtorch = Environment.GetEnvironmentVariable(LibtorchTests.CudaVariable);
        Assert.SkipUnless(
            (libtorch is not null || Libtorch.Bundled is { HasCuda: true }) && GpuInventory.Query().Count > 0,
            $"needs a GPU, and {LibtorchTests.CudaVariable} or -p:TorchBackend=cuda"
        );
        _sandbox.Variables[Libtorch.FolderVariable] = libtorch ?? "";
        const string Yaml = "name: gpu\ndata: {individuals: 1000}\nparameters: {loci: [20, 200], epochs: 3}";

        (await _sandbox.Run("run", _sandbox.Write("sweep.yaml", Yaml))).Expect(0);

        using var other = new Sandbox();
        Assert.Contains(_sandbox.View("gpu").Experiments, experiment => experiment.Record!.Device != "cpu");
        Assert.All(_sandbox.View("gpu").Experiments, experiment =>
            Assert.Equal(other.Train(experiment.Config).ValR2, experiment.Result!.ValR2, 1e-2)
        );
    }

    private string Script(string commands) => _sandbox.Script("script", commands);

    private sealed class NativeError(string message) : ExternalException(message);
}
