using System.Runtime.InteropServices;
using GenoPheno.Genetics.Storage;
using GenoPheno.Grains.Experiments;
using GenoPheno.Models.Own;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Silo.Workers;

/// <summary>Tells errors that would only repeat from those that deserve another attempt.</summary>
internal static class FailureTriage
{
    private const string LibtorchRemedy = $"{Libtorch.Remedy}, or use --engine fused";

    public static Outcome Judge(Exception error)
    {
        // The product's own errors say more than what caused them. Those of libtorch go on with a native stack trace.
        var cause = error is InvalidDataException ? error : error.GetBaseException();
        var reason = cause.Message.Split('\n')[0].Trim();
        bool Says(string words) => reason.Contains(words, StringComparison.OrdinalIgnoreCase);
        return cause switch
        {
            OperationCanceledException or SupersededException => new(OutcomeKind.Released),
            PausedException paused => new(OutcomeKind.Paused, Epochs: paused.Epochs),
            ExperimentFailedException => new(OutcomeKind.Failed, reason) { IsCertain = true },
            ProgramException program => new(program.MayPass ? OutcomeKind.Crashed : OutcomeKind.Failed, reason),

            // These two are how TorchSharp reports a libtorch that it cannot load, and a CUDA that does not start.
            NotSupportedException when Says("TorchSharp") => new(
                OutcomeKind.Failed,
                $"libtorch cannot be loaded{AddressSpace.Remark}; {LibtorchRemedy}"
            ),
            InvalidOperationException when Says("did not initialise") => new(
                OutcomeKind.Crashed,
                "CUDA does not start; check that the NVIDIA driver is loaded, is new enough for libtorch's CUDA, and reaches this container"
            ),
            DllNotFoundException when Says("--libtorch") => new(OutcomeKind.Failed, reason),
            DllNotFoundException => new(
                OutcomeKind.Failed,
                $"libtorch cannot be loaded ({LoaderSays(cause)}){AddressSpace.Remark}; {LibtorchRemedy}"
            ),
            InvalidDataException or NotSupportedException => new(OutcomeKind.Failed, reason),
            IOException io when DiskSpace.IsExhausted(io) => new(OutcomeKind.Failed, DiskSpace.Advice),
            IOException when Volume.IsOutage(cause) => new(OutcomeKind.Lapsed, reason),
            OutOfMemoryException => new(
                OutcomeKind.Failed,
                $"cannot fit in memory: an allocation failed; use fewer loci or a smaller dim{AddressSpace.Remark}"
            ),
            ExternalException when Says("DefaultCPUAllocator") || Says("bad_alloc") => new(
                OutcomeKind.OutOfMemory,
                $"cannot fit in memory: {reason}{AddressSpace.Remark}"
            ),
            ExternalException when Says("out of memory") || Says("ALLOC_FAILED") => new(
                OutcomeKind.OutOfMemory,
                $"cannot fit in the GPU's memory: {reason}"
            ),
            _ => new(OutcomeKind.Crashed, reason),
        };
    }

    // .NET puts the system loader's own words, which name the missing file or symbol, after its general advice.
    private static string LoaderSays(Exception error) =>
        error.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Take(2).Last();
}
