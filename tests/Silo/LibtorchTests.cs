using GenoPheno.Silo.Workers;
using GenoPheno.Tests.Models;

namespace GenoPheno.Tests.Silo;

public sealed class LibtorchTests : IDisposable
{
    public const string CudaVariable = "GENOPHENO_TEST_LIBTORCH";

    private const string Yaml = "name: small\ndata: {individuals: 300}\nparameters: {loci: 10, dim: 4, epochs: 2}";

    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public async Task A_worker_loads_the_named_libtorch_and_not_the_bundled_one_beside_it()
    {
        var folder = await Libtorches.Pip(_sandbox);
        var run = _sandbox.Start("run", _sandbox.Write("sweep.yaml", LongSweep.Endless), "--engine", "torch", "--libtorch", $"{folder}/..");
        await Wait.Until(() => run.HasExited || _sandbox.Training(LongSweep.Name).Count > 0);
        Assert.False(run.HasExited, run.Errors);

        var mapped = File.ReadLines($"/proc/{LongSweep.WorkerOf(_sandbox.Training(LongSweep.Name)[0])}/maps")
            .Where(line => line.EndsWith("/libtorch_cpu.so", StringComparison.Ordinal))
            .Select(line => line[line.IndexOf('/', StringComparison.Ordinal)..]);

        Assert.Equal([Path.Combine(folder, "libtorch_cpu.so")], mapped.Distinct());
    }

    [Fact]
    public async Task A_wrong_version_and_a_wrong_folder_are_refused_by_name()
    {
        var (folder, sweep) = (await Libtorches.Pip(_sandbox, "2.7.1"), _sandbox.Write("sweep.yaml", Yaml));

        Assert.Contains(
            "holds libtorch 2.7, and this build needs 2.10",
            (await _sandbox.Run("run", sweep, "--libtorch", folder)).Expect(2).Errors
        );
        _sandbox.Variables[Libtorch.FolderVariable] = _sandbox.Root;
        Assert.Contains("has no libtorch.so", (await _sandbox.Run("run", sweep)).Expect(2).Errors);
    }

    [Fact]
    public async Task A_libtorch_that_cannot_load_fails_no_experiment()
    {
        var folder = await Libtorches.Pip(_sandbox);
        File.Delete(Path.Combine(folder, "libc10.so"));

        var run = await _sandbox.Run("run", _sandbox.Write("sweep.yaml", Yaml), "--engine", "torch", "--libtorch", folder);

        Assert.Matches("libtorch cannot be loaded .*libc10.so", run.Expect(1).Errors);
        Assert.False(Directory.Exists(_sandbox.PathOf("results/experiments")));
    }

    [Fact]
    public async Task A_run_goes_on_without_GPUs_whose_CUDA_does_not_start_unless_it_must_have_them()
    {
        _sandbox.Variables[Libtorch.FolderVariable] = await Libtorches.Pip(_sandbox, claimsCuda: true);
        var sweep = _sandbox.Write("sweep.yaml", Yaml);

        Assert.Contains("none of the GPUs can be used", (await _sandbox.Run("run", sweep, "--set", "device=gpu")).Expect(2).Errors);
        Assert.Contains("not using gpu0, gpu1: CUDA does not start", (await _sandbox.Run("run", sweep)).Expect(0).Errors);
        Assert.Equal(("cpu", 1), _sandbox.View("small").Experiments.Select(each => (each.Record!.Device, each.Record.Attempt)).Single());
    }

    [Fact]
    public async Task A_CUDA_build_of_PyTorch_stands_in_for_the_bundled_libtorch()
    {
        var folder = Requires.Variable(CudaVariable, "the lib folder of a CUDA build of PyTorch");
        var command = await Libtorches.Without(_sandbox, Repository.Command);
        Task<Finished> Run(params string[] arguments) => _sandbox.StartProgram(command, arguments).Exit();
        var sweep = _sandbox.Write("sweep.yaml", Yaml);
        Assert.Contains("libtorch cannot be loaded", (await Run("run", sweep, "--engine", "torch")).Expect(1).Errors);

        var doctor = (await Run("doctor", "--libtorch", folder)).Expect(0).Output;
        (await Run("run", sweep, "--engine", "torch", "--libtorch", folder)).Expect(0);

        Assert.Matches("CUDA is built in, (but no NVIDIA driver was found|and the driver lists)", doctor);
        using var fused = new Sandbox();
        var experiment = _sandbox.View("small").Experiments.Single();
        Assert.Equal(fused.Train(experiment.Config).ValR2, experiment.Result!.ValR2, 1e-4);
    }

    [Fact]
    public async Task A_CUDA_build_of_PyTorch_matches_the_golden_files()
    {
        var libtorch = Libtorch.At(Requires.Variable(CudaVariable, "the lib folder of a CUDA build of PyTorch"));
        var tests = await Libtorches.Without(_sandbox, Path.Combine(AppContext.BaseDirectory, "GenoPheno.Tests"));
        libtorch.Equip(_sandbox.Variables!);

        var golden = await _sandbox.StartProgram(tests, ["-noColor", "-class", typeof(GoldenTests).FullName!]).Exit();

        Assert.True(libtorch.HasCuda);
        Assert.Contains($"Total: {GoldenTests.Cases.Count}, Errors: 0, Failed: 0, Skipped: 0", golden.Expect(0).Output);
    }
}
