using System.Net;
using System.Net.Sockets;
using GenoPheno.Genetics;
using GenoPheno.Silo.Hosting;
using GenoPheno.Silo.Slots;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Cluster;

/// <summary>A cluster's silo from start to end: it proves that it can write and train, joins, works, and hands its work over.</summary>
internal sealed partial class SiloLife(ClusterSettings cluster, SiloEndpoints endpoints, Action<ILoggingBuilder> configureLogging)
{
    public required string Workspace { get; init; }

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

        using var logging = LoggerFactory.Create(configureLogging);
        var logger = logging.CreateLogger<SiloLife>();
        try
        {
            await using var health = endpoints.HttpPort is { } port
                ? await HealthServer.Start(new IPEndPoint(endpoints.Address, port), Metrics)
                : null;
            await Serve(await BecomeFit(health, logger, stopping), health, logger, stopping);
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

    [LoggerMessage(LogLevel.Information, "silo {Name} has nothing to do, and leaves")]
    private static partial void LogIdle(ILogger logger, string name);

    [LoggerMessage(LogLevel.Information, "silo {Name} is handing its work over")]
    private static partial void LogLeaving(ILogger logger, string name);

    /// <summary>A silo that can be asked whether it is ready stays, and says why not: a restart would mend nothing, and hide the reason.</summary>
    private async Task<SiloSettings> BecomeFit(HealthServer? health, ILogger logger, CancellationToken stopping)
    {
        using var pauses = Backoff.Pauses().GetEnumerator();
        for (string? said = null; pauses.MoveNext(); await Task.Delay(pauses.Current, stopping))
        {
            try
            {
                var proof = await WorkspaceProof.Of(Workspace, () => Directory.CreateDirectory(new Workspace(Workspace).SiloFolder).FullName, stopping);
                return proof.Fault is { } fault ? throw new InputException(fault) : await Qualify() with { Metrics = Metrics };
            }
            catch (Exception error) when (health is not null && error is InputException or ServiceException)
            {
                health.Excuse(error.Message);
                if (said != (said = error.Message))
                {
                    LogUnfit(logger, said);
                }
            }
        }

        throw new System.Diagnostics.UnreachableException();
    }

    private async Task Serve(SiloSettings settings, HealthServer? health, ILogger logger, CancellationToken stopping)
    {
        health?.Excuse("joining");
        var risks = await ClusterRegistry.Admit(cluster, settings.Workspace).WaitAsync(stopping);
        risks.AddRange(
            cluster.Tls is null && !IPAddress.IsLoopback(endpoints.Address)
                ? ["without --tls-ca, anyone who can reach this silo's ports can control the cluster"]
                : []
        );
        risks.ForEach(risk => LogRisk(logger, risk));

        using var shared = WorkspaceLock.Share(settings.Workspace);
        using var leaving = new CancellationTokenSource();
        var numerics = ClusterRegistry.KeepNumerics(cluster, leaving.Token);
        try
        {
            await using var node = await ClusterSilo.Join(settings, cluster, endpoints, DataFolders, stopping);
            health?.Watch(node);
            var name = node.Service<ILocalSiloDetails>().Name;
            var slots = string.Join(", ", settings.Devices.Select(device => $"{device.Slots} on {device.Name}"));
            LogJoined(logger, name, cluster, slots);
            var idle = IdleLimit is { } limit ? new IdleWatch(node, Metrics).Until(limit, leaving.Token) : Task.Delay(Timeout.Infinite, leaving.Token);
            await ((Task)Task.WhenAny(node.Working, idle)).WaitAsync(stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            (idle.IsCompletedSuccessfully ? (Action<ILogger, string>)LogIdle : LogLeaving)(logger, name);
            if (node.Fault is { } fault)
            {
                throw new ServiceException($"the silo has stopped working: {fault.Message}", fault);
            }
        }
        finally
        {
            await leaving.CancelAsync();
            await numerics.WaitAsync(TimeSpan.FromSeconds(1), CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
