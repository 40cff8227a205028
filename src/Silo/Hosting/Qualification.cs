using GenoPheno.Genetics;
using GenoPheno.Silo.Slots;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Silo.Hosting;

/// <summary>Has every device prove that it can train, before its slots are offered.</summary>
internal static class Qualification
{
    /// <summary>The settings without the GPUs that failed.</summary>
    /// <param name="needsGpus">It was given GPUs, and is of no use without at least one.</param>
    public static async Task<SiloSettings> Prove(SiloSettings settings, bool needsGpus, Action<string> warn, CancellationToken cancellation)
    {
        // A lone run with the fused engine has nothing to load, and no other machine to leave its work to.
        var tried = settings.Devices.Where(device => device.Slots > 0 && !(settings.IsEmbedded && device.Engine == Engine.Fused));
        var proofs = await Task.WhenAll(tried.Select(device => Try(settings, device, measuresSpeed: false, cancellation)));
        var failed = Array.FindAll(proofs, proof => proof.Fault is not null);
        if (Array.Find(failed, proof => !proof.Device.IsGpu) is { } cpu)
        {
            throw new ServiceException($"this machine cannot train: {cpu.Fault}");
        }

        var passed = settings.Devices.Except(failed.Select(proof => proof.Device)).ToList();
        var faults = failed.GroupBy(proof => proof.Fault, proof => proof.Device.Name).Select(gpus => $"{Wording.List(gpus)}: {gpus.Key}");
        if (needsGpus && !passed.Exists(device => device.IsGpu))
        {
            throw new InputException($"none of the GPUs can be used; {string.Join("; ", faults)}");
        }

        faults.ToList().ForEach(fault => warn($"not using {fault}"));
        return settings with { Devices = passed };
    }

    public static async Task<DeviceProof> Try(SiloSettings settings, Device device, bool measuresSpeed, CancellationToken cancellation)
    {
        await using var workers = settings.WorkersFor(device);
        return await DeviceProof.Of(device, workers, measuresSpeed, cancellation);
    }
}
