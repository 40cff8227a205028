using System.ComponentModel;
using GenoPheno.Grains.Experiments;
using GenoPheno.Silo.Workers;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Silo.Slots;

/// <summary>What came of having a worker train on a device.</summary>
/// <param name="Fault">Null where it trained, and gave the CPU's answer.</param>
/// <param name="SamplesPerSecond">Where that was asked for.</param>
internal sealed record DeviceProof(Device Device, string? Fault, double? SamplesPerSecond = null)
{
    /// <summary>CUDA's libraries are gigabytes, and may be read from a network volume.</summary>
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(3);

    /// <summary>Other jobs may have filled the device, which is then not broken.</summary>
    public bool IsOutOfMemory { get; private init; }

    public static async Task<DeviceProof> Of(Device device, WorkerPool workers, bool measuresSpeed, CancellationToken cancellation)
    {
        var trial = new Trial(device.Engine == Engine.Torch ? device.TorchName : null, measuresSpeed);
        try
        {
            var (outcome, speed) = await workers.Use(
                async worker => (await worker.Try(trial).WaitAsync(Limit, cancellation), worker.Latest.SamplesPerSecond),
                leavesItFit: result => result.Item1.Kind == OutcomeKind.Finished
            );
            return new DeviceProof(device, outcome.Kind == OutcomeKind.Finished ? null : outcome.Error ?? "the worker was stopped", speed)
            {
                IsOutOfMemory = outcome.Kind == OutcomeKind.OutOfMemory,
            };
        }
        catch (TimeoutException)
        {
            return new DeviceProof(device, $"a training step did not end within {Limit.TotalMinutes:N0} minutes");
        }
        catch (Win32Exception error)
        {
            return new DeviceProof(device, $"no worker could be started: {error.Message}");
        }
    }
}
