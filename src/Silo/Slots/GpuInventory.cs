using GenoPheno.Genetics;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Silo.Slots;

/// <param name="Index">As nvidia-smi numbers it.</param>
/// <param name="FreeBytes">What other programs have left, when the silo starts.</param>
public sealed record Gpu(int Index, string Uuid, long FreeBytes)
{
    /// <summary>How many processes its compute mode lets use it at once.</summary>
    internal int MostWorkers { get; init; } = int.MaxValue;
}

/// <summary>Finds GPUs with nvidia-smi, so that the silo itself never loads CUDA.</summary>
public static class GpuInventory
{
    private const string Program = "nvidia-smi";
    private const int DefaultSlots = 4;
    private const double UsableShare = 0.9;

    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(30);

    /// <summary>All the machine's GPUs; none where there is no driver.</summary>
    public static List<Gpu> Query(string program = Program) => TryQuery(program) ?? [];

    /// <summary>Null where there is no driver.</summary>
    internal static List<Gpu>? TryQuery(string program = Program)
    {
        var answer = OtherProgram.Ask(program, ["--query-gpu=index,uuid,memory.free,compute_mode", "--format=csv,noheader,nounits"], Limit);
        List<Gpu> gpus = [.. (answer?.Output ?? "").Split('\n').Select(Parse).OfType<Gpu>()];
        return gpus.Count == 0 && answer?.ExitCode != 0 ? null : gpus;
    }

    /// <summary>
    /// Applies CUDA_VISIBLE_DEVICES as CUDA does: indices or the starts of UUIDs, in order, up to the first that names nothing.
    /// </summary>
    public static List<Gpu> Visible(List<Gpu> all, string? visibleDevices) =>
        visibleDevices is null
            ? all
            :
            [
                .. visibleDevices
                    .Split(',', StringSplitOptions.TrimEntries)
                    .Select(entry => Find(all, entry))
                    .TakeWhile(gpu => gpu is not null)
                    .OfType<Gpu>()
                    .Distinct(),
            ];

    /// <param name="chosen">The value of <c>--gpus</c>: positions among the visible GPUs, or UUIDs. Null takes them all.</param>
    public static List<Device> Devices(List<Gpu> visible, string? chosen, int? slotsPerGpu)
    {
        var numbered = visible.Select((gpu, position) => gpu with { Index = position }).ToList();
        var gpus = chosen
            ?.Split(',', StringSplitOptions.TrimEntries)
            .Select(entry =>
                Find(numbered, entry)
                ?? throw new InputException(
                    $"--gpus names {Wording.Quote(entry)}, but nvidia-smi and CUDA_VISIBLE_DEVICES leave {Wording.Count(visible.Count, "GPU")}, numbered from 0"
                )
            );

        // A worker is pinned by UUID, since CUDA and nvidia-smi may number GPUs differently.
        return
        [
            .. from gpu in gpus?.Distinct() ?? numbered
            let slots = Math.Min(slotsPerGpu ?? DefaultSlots, gpu.MostWorkers)
            where slots > 0
            select new Device($"gpu{gpu.Index}", slots, 1, Engine.Torch, (long)(gpu.FreeBytes * UsableShare), gpu.Uuid),
        ];
    }

    // A GPU that has fallen off the bus has an error in place of its figures.
    private static Gpu? Parse(string line) =>
        line.Split(',', StringSplitOptions.TrimEntries) is [var index, var uuid, var free, .. var mode]
        && int.TryParse(index, out var number)
        && long.TryParse(free, out var mebibytes)
            ? new Gpu(number, uuid, mebibytes << 20)
            {
                MostWorkers = mode switch
                {
                    ["Prohibited"] => 0,
                    [var name] when name.StartsWith("Exclusive", StringComparison.Ordinal) => 1,
                    _ => int.MaxValue,
                },
            }
            : null;

    private static Gpu? Find(List<Gpu> gpus, string entry) =>
        int.TryParse(entry, out var index) ? gpus.Find(gpu => gpu.Index == index)
        : gpus.FindAll(gpu => entry.Length > 0 && gpu.Uuid.StartsWith(entry, StringComparison.OrdinalIgnoreCase)) is [var only] ? only
        : null;
}
