using System.Net;
using System.Net.Sockets;
using GenoPheno.Genetics;
using GenoPheno.Silo.Hosting;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Cluster;

/// <summary>
/// A cluster's silo from start to end: it proves that it can write and train, joins, works, and hands its work over. If it loses
/// its workspace or its cluster, it leaves and starts again.
/// </summary>
internal sealed partial class SiloLife(ClusterSettings cluster, SiloEndpoints endpoints, ILogger logger)
{
    private HealthServer? _health;

    /// <summary>Gives the same object each time, which remembers having seen the volume.</summary>
    public required Func<Workspace> Workspace { get; init; }

    /// <summary>The folders that sweep files may read data from.</summary>
    public required string[] DataFolders { get; init; }

    /// <summary>Finds the devices, and has them prove themselves.</summary>
    public required Func<Task<SiloSettings>> Qualify { get; init; }

    public TimeSpan? IdleLimit { get; init; }

    public SiloMetrics Metrics { get; init; } = new();

    public async Task Run(CancellationToken stopping)
    {
        if (cluster.Tls is { CanServe: false })
        {
            throw new InputException("--tls-cert: a silo's certificate must allow both serverAuth and clientAuth");
        }

        try
        {
            await using var health = _health = endpoints.HttpPort is { } port
                ? await HealthServer.Start(new IPEndPoint(endpoints.Address, port), Metrics)
                : null;

            // A silo that can be asked whether it is ready stays, and says why not: a restart would mend nothing, and hide the reason.
            var waits = health is not null;
            while (await Serve(await BecomeFit(waits, stopping), stopping) && !stopping.IsCancellationRequested)
            {
                waits |= IdleLimit is null;
            }
        }
        catch (Exception error) when (error.GetBaseException() is SocketException socket)
        {
            throw new InputException(
                $"cannot listen on {endpoints.Address}: {socket.Message}; see --advertise, --silo-port, --gateway-port and --http-port"
            );
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Risk}")]
    private static partial void LogRisk(ILogger logger, string risk);

    [LoggerMessage(LogLevel.Error, "this silo is not ready, and will try again: {Reason}")]
    private static partial void LogUnfit(ILogger logger, string reason);

    [LoggerMessage(LogLevel.Information, "silo {Name} has joined the cluster at {Cluster}; slots: {Slots}")]
    private static partial void LogJoined(ILogger logger, string name, ClusterSettings cluster, string slots);

    [LoggerMessage(LogLevel.Information, "silo {Name} {Why}")]
    private static partial void LogLeaving(ILogger logger, string name, string why);

    [LoggerMessage(LogLevel.Warning, "silo {Name} leaves, to join afresh: {Loss}")]
    private static partial void LogLost(ILogger logger, string name, string loss);

    private async Task<SiloSettings> BecomeFit(bool waits, CancellationToken stopping)
    {
        using var pauses = Backoff.Pauses().GetEnumerator();
        for (string? said = null; ; await Task.Delay(pauses.MoveNext() ? pauses.Current : default, stopping))
        {
            try
            {
                return (await WorkspaceProof.Of(Workspace(), stopping)).Fault is { } fault
                    ? throw new InputException(fault)
                    : await Qualify() with { Metrics = Metrics };
            }
            catch (Exception error) when (waits && error is InputException or ServiceException or IOException)
            {
                _health?.Excuse(error.Message);
                if (said != error.Message)
                {
                    LogUnfit(logger, said = error.Message);
                }
            }
        }
    }

    /// <returns>Whether it is to join again.</returns>
    private async Task<bool> Serve(SiloSettings settings, CancellationToken stopping)
    {
        _health?.Excuse("joining");
        var (charter, risks) = await ClusterRegistry.Admit(cluster, settings.Workspace, stopping).WaitAsync(stopping);
        risks.AddRange(
            cluster.Tls is null && !IPAddress.IsLoopback(endpoints.Address)
                ? ["without --tls-ca, anyone who can reach this silo's ports can control the cluster"]
                : []
        );
        risks.ForEach(risk => LogRisk(logger, risk));

        using var shared = WorkspaceLock.Share(settings.Workspace);
        using var leaving = new CancellationTokenSource();
        SiloNode? member = null;
        var tenure = Task.Run(() => new Tenure(cluster, settings.Workspace, charter).UntilLost(() => member, leaving.Token), leaving.Token);
        try
        {
            await using var node = member = await ClusterSilo.Join(settings, cluster, endpoints, DataFolders, stopping);
            return await Work(node, settings, tenure, leaving.Token, stopping);
        }
        catch (ServiceException) when (tenure.IsCompletedSuccessfully)
        {
            // The cluster ended while it was being joined.
            return true;
        }
        finally
        {
            await leaving.CancelAsync();
        }
    }

    private async Task<bool> Work(
        SiloNode node,
        SiloSettings settings,
        Task<string> tenure,
        CancellationToken leaving,
        CancellationToken stopping
    )
    {
        _health?.Watch(node);
        var name = node.Service<ILocalSiloDetails>().Name;
        var slots = string.Join(", ", settings.Devices.Select(device => $"{device.Slots} on {device.Name}"));
        LogJoined(logger, name, cluster, slots);
        var idle = IdleLimit is { } limit ? new IdleWatch(node, settings).Until(limit, leaving) : Task.Delay(Timeout.Infinite, leaving);
        var lost = Task.WhenAny(tenure, node.WorkspaceLost).Unwrap();
        await ((Task)Task.WhenAny(node.Working, idle, lost)).WaitAsync(stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (lost.IsCompleted && !stopping.IsCancellationRequested)
        {
            var loss = await lost;
            _health?.Excuse(loss);
            LogLost(logger, name, loss);
            return true;
        }

        LogLeaving(logger, name, idle.IsCompletedSuccessfully ? "has nothing to do, and leaves" : "is handing its work over");
        return node.Fault is { } fault ? throw new ServiceException($"the silo has stopped working: {fault.Message}", fault) : false;
    }
}
