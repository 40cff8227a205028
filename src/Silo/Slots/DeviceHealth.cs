using GenoPheno.Silo.Hosting;
using GenoPheno.Silo.Workers;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Slots;

/// <summary>
/// After an attempt has gone wrong, finds out whether the machine is to blame, by the proofs that it gave before it joined. If so,
/// the device takes no work until it can give them again.
/// </summary>
internal sealed partial class DeviceHealth(Device device, WorkerPool workers, SiloSettings settings, ILogger logger)
{
    private readonly Lock _gate = new();
    private Task<string?>? _examination;
    private Task _recovery = Task.CompletedTask;
    private volatile string? _fault;

    /// <summary>Why the device takes no work; null while it does.</summary>
    public string? Fault => _fault;

    public Task Recovered => Volatile.Read(ref _recovery);

    public async Task<bool> IsToBlame(CancellationToken draining)
    {
        Task<string?> examination;
        lock (_gate)
        {
            examination = _examination is { IsCompleted: false } ? _examination : _examination = Examine(draining);
        }

        if (await examination is not { } fault)
        {
            return false;
        }

        lock (_gate)
        {
            if (_fault is null)
            {
                _fault = fault;
                LogUnfit(logger, device.Name, fault);
                _recovery = Recover(draining);
            }
        }

        return true;
    }

    [LoggerMessage(LogLevel.Warning, "{Device} takes no work until this is mended: {Fault}")]
    private static partial void LogUnfit(ILogger logger, string device, string fault);

    [LoggerMessage(LogLevel.Warning, "{Device} works again")]
    private static partial void LogFit(ILogger logger, string device);

    private async Task<string?> Examine(CancellationToken draining)
    {
        // A full volume is every silo's trouble, and the user must hear of it. So must one whose run has no other machine to wait for.
        if (!settings.IsEmbedded && await WorkspaceProof.Of(settings.Workspace, draining) is { OwnFault: { } fault })
        {
            return fault;
        }

        return (device.IsGpu || !settings.IsEmbedded)
            && await DeviceProof.Of(device, workers, measuresSpeed: false, draining) is { IsOutOfMemory: false } proof
            ? proof.Fault
            : null;
    }

    private async Task Recover(CancellationToken draining)
    {
        foreach (var pause in Backoff.Pauses())
        {
            await Task.Delay(pause, draining);
            if ((_fault = await Examine(draining)) is null)
            {
                LogFit(logger, device.Name);
                return;
            }
        }
    }
}
