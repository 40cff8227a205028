using System.Runtime.InteropServices;
using GenoPheno.Grains.Experiments;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Silo.Workers;

/// <summary>Tells errors that would only repeat from those that deserve another attempt.</summary>
internal static class FailureTriage
{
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
            ExperimentFailedException or InvalidDataException or NotSupportedException => new(OutcomeKind.Failed, reason),
            IOException io when DiskSpace.IsExhausted(io) => new(OutcomeKind.Failed, DiskSpace.Advice),
            OutOfMemoryException => new(OutcomeKind.Failed, "cannot fit in memory: an allocation failed; use fewer loci or a smaller dim"),
            ExternalException when Says("DefaultCPUAllocator") => new(OutcomeKind.Failed, $"cannot fit in memory: {reason}"),
            ExternalException when Says("out of memory") || Says("ALLOC_FAILED") => new(
                OutcomeKind.OutOfMemory,
                $"cannot fit in the GPU's memory: {reason}"
            ),
            DllNotFoundException => new(OutcomeKind.Failed, $"libtorch could not be loaded; use --engine fused ({reason})"),
            _ => new(OutcomeKind.Crashed, reason),
        };
    }
}
