using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Reports.Drawing;
using GenoPheno.Silo.Hosting;
using GenoPheno.Silo.Slots;
using GenoPheno.Silo.Workers;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Client.Doctor;

/// <summary>
/// Checks what a silo or a run would use on this machine, by the very proofs that those give. One at a time, so that speeds are true.
/// </summary>
internal sealed class MachineChecks(Invocation invocation, Action<Finding> report)
{
    private const long LeastMemory = 1_000_000_000;

    public async Task Run()
    {
        var (cores, memory) = (Environment.ProcessorCount, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        var cpu = SiloOptions.Cpu(invocation, []);
        var size = $"{Wording.Count(cores, "core")} and {Wording.Bytes(memory)}, for {Wording.Count(cpu.Slots, "slot")}";
        report(
            Silo.AddressSpace.Warning is { } tight ? new Finding("cores and memory", Verdict.Warning, tight)
            : memory < LeastMemory
                ? new Finding(
                    "cores and memory",
                    Verdict.Warning,
                    $"{size}; raise the memory limit to {Wording.Bytes(LeastMemory)} or more"
                )
            : cpu.Slots * cpu.Threads > cores ? new Finding("cores and memory", Verdict.Warning, $"{size}; lower --slots or --threads")
            : new Finding("cores and memory", Verdict.Ok, size)
        );
        report(await Step("fused engine", "on one core", cpu with { Engine = Engine.Fused }, libtorch: null));
        await CheckLibtorch(cpu);
        report(
            Typeface.IsInstalled
                ? new Finding("fonts", Verdict.Ok, Typeface.Name)
                : new Finding(
                    "fonts",
                    Verdict.Warning,
                    "none is installed, so figures have no text; install one, such as fonts-dejavu-core"
                )
        );
    }

    private async Task CheckLibtorch(Device cpu)
    {
        Libtorch? libtorch;
        try
        {
            libtorch = SiloOptions.FindLibtorch(invocation);
        }
        catch (InputException refusal)
        {
            report(new Finding("libtorch", Verdict.Fault, refusal.Message));
            return;
        }

        report(
            libtorch is null
                ? new Finding(
                    "libtorch",
                    cpu.Engine == Engine.Torch ? Verdict.Fault : Verdict.Warning,
                    $"this build has none, which only GPUs and --engine torch need; {Libtorch.Remedy}"
                )
                : await Step(
                    "libtorch",
                    $"{libtorch}, version {Libtorch.Version}, on one core",
                    cpu with
                    {
                        Engine = Engine.Torch,
                    },
                    libtorch
                )
        );
        try
        {
            await CheckGpus(SiloOptions.RequestGpus(invocation, libtorch));
        }
        catch (InputException refusal)
        {
            report(new Finding("cuda", Verdict.Fault, refusal.Message));
        }
    }

    private async Task CheckGpus(GpuRequest request)
    {
        var present = request.Chosen == GpuRequest.None ? null : GpuInventory.TryQuery();
        var (gpus, obstacle) = request.Find(() => present);
        var hasCuda = request.Libtorch is { HasCuda: true };
        var detail = hasCuda ? $"CUDA is built in, but {obstacle}" : obstacle!;
        report(
            gpus.Count > 0
                ? new Finding("cuda", Verdict.Ok, $"CUDA is built in, and the driver lists {Wording.Count(present!.Count, "GPU")}")
            : obstacle is null ? new Finding("cuda", Verdict.Ok, "not wanted: --gpus is none")
            : request.GivenBy is { } giver ? new Finding("cuda", Verdict.Fault, $"{giver} gives this process GPUs; {detail}")
            : present is [_, ..] ? new Finding("cuda", Verdict.Warning, $"this machine's GPUs would stay idle; {detail}")
            : hasCuda ? new Finding("cuda", Verdict.Warning, detail)
            : new Finding("cuda", Verdict.Ok, "no NVIDIA driver was found, and CUDA is not built in; training is on the CPU")
        );
        foreach (var gpu in gpus)
        {
            var what = $"{gpu.GpuId}, with {Wording.Bytes(gpu.MemoryBytes)} for {Wording.Count(gpu.Slots, "slot")}";
            report(await Step(gpu.Name, what, gpu, request.Libtorch));
        }
    }

    // A trial opens no file, so the workers get a workspace that cannot be at fault.
    private async Task<Finding> Step(string check, string what, Device device, Libtorch? libtorch)
    {
        var nowhere = new Workspace(Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid():N}"));
        var settings = new SiloSettings(nowhere, [], SiloOptions.WorkerCommand(), _ => { }) { Libtorch = libtorch };
        var proof = await Qualification.Try(settings, device, measuresSpeed: true, invocation.Interrupted);
        return Finding.Of(
            check,
            proof.Fault,
            $"{what}: trains rightly, {proof.SamplesPerSecond:N0} samples/s at {BuiltInModels.Yardstick.Timed}"
        );
    }
}
