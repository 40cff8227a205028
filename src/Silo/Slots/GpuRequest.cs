using GenoPheno.Genetics;
using GenoPheno.Silo.Workers;

namespace GenoPheno.Silo.Slots;

/// <summary>What the flags and the environment say about GPUs, and which there are to try.</summary>
/// <param name="Chosen">The value of <c>--gpus</c>.</param>
/// <param name="Variable">Reads the environment.</param>
internal sealed record GpuRequest(string? Chosen, int? SlotsPerGpu, bool IsFusedOnly, Libtorch? Libtorch, Func<string, string?> Variable)
{
    public const string None = "none";
    public const string All = "all";

    /// <summary>What has given this process GPUs, so that training on the CPU alone would waste them; null if nothing has.</summary>
    public string? GivenBy =>
        Chosen == None ? null
        : Chosen is not null ? "--gpus"
        : SlotsPerGpu is not null ? "--slots-per-gpu"
        : Array.Find(["NVIDIA_VISIBLE_DEVICES", "SLURM_STEP_GPUS", "SLURM_JOB_GPUS"], name =>
            // NVIDIA's images say "all" whether or not they get any.
            Variable(name) is not (null or "" or All or None or "void")
        );

    /// <returns>The GPUs, or else why there are none; neither where none are wanted.</returns>
    public (List<Device> Gpus, string? Obstacle) Find(Func<List<Gpu>?> query)
    {
        if (Chosen == None)
        {
            return ([], null);
        }

        var obstacle =
            IsFusedOnly ? "the fused engine runs on CPUs only; leave --engine out"
            : Libtorch is null ? $"this build has no libtorch; {Libtorch.Remedy}, in a build for CUDA"
            : !Libtorch.HasCuda ? $"{Libtorch} has no CUDA; {Libtorch.Remedy}, in a build for CUDA"
            : null;
        if (obstacle is not null)
        {
            return ([], obstacle);
        }

        if (query() is not { } all)
        {
            return (
                [],
                "no NVIDIA driver was found, as nvidia-smi is missing or fails; install the driver, or in a pod set runtimeClassName: nvidia"
            );
        }

        var visible = GpuInventory.Visible(all, Variable("CUDA_VISIBLE_DEVICES"));
        return visible.Count == 0 ? ([], all.Count == 0 ? "nvidia-smi lists no working GPU" : "CUDA_VISIBLE_DEVICES hides every GPU")
            : GpuInventory.Devices(visible, Chosen == All ? null : Chosen, SlotsPerGpu) is [_, ..] gpus ? (gpus, null)
            : ([], "the GPUs' compute mode is Prohibited; as root, run `nvidia-smi --compute-mode=DEFAULT`");
    }

    /// <summary>Why a process that was given GPUs does not go on without them.</summary>
    public InputException Refusal(string obstacle) =>
        new($"{GivenBy} gives this process GPUs, but {obstacle}. To train on the CPU alone, use --gpus none");
}
