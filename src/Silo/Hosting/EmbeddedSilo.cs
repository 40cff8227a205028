using System.Net;
using System.Net.Sockets;
using GenoPheno.Grains;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Providers;
using Orleans.Runtime.Hosting;
using Orleans.Storage;

namespace GenoPheno.Silo.Hosting;

/// <summary>A silo inside the command's own process, on free loopback ports, with grain state in the workspace's SQLite file.</summary>
public sealed class EmbeddedSilo : IConnection
{
    private const int PortTries = 5;

    private readonly SiloNode _node;

    private EmbeddedSilo(SiloNode node) => _node = node;

    public IGrainFactory Grains => _node.Grains;

    public SiloNode OwnSilo => _node;

    /// <param name="held">The caller's lock on the workspace, to be kept until this silo is disposed.</param>
    /// <param name="sweep">The one sweep that it is for.</param>
    public static async Task<EmbeddedSilo> Start(SiloSettings settings, WorkspaceLock held, string sweep, CancellationToken cancellation)
    {
        settings.Workspace.Volume.AssumeExclusive();
        for (var attempt = 1; ; attempt++)
        {
            var (siloPort, gatewayPort) = SiloNode.FreePorts(IPAddress.Loopback);
            var live = new LiveRun(Environment.ProcessId, Environment.MachineName, sweep, $"embedded-{Guid.NewGuid():N}", gatewayPort);
            try
            {
                var node = await SiloNode.Start(
                    settings,
                    new GrainSettings { IsEmbedded = true },
                    silo => Configure(silo, settings, live, siloPort),
                    cancellation
                );
                held.Announce(live);
                return new EmbeddedSilo(node);
            }
            catch (Exception error) when (attempt < PortTries && error.GetBaseException() is SocketException)
            {
                // Another process took a port between our finding it and Orleans's binding it.
            }
        }
    }

    public void ThrowIfBroken()
    {
        if ((_node.Service<SqliteGrainStorage>().Fault ?? _node.Fault) is { } fault)
        {
            throw new ServiceException(fault.Message, fault);
        }

        if (_node.WorkspaceLost.IsCompletedSuccessfully)
        {
            throw new ServiceException(_node.WorkspaceLost.Result);
        }
    }

    public ValueTask DisposeAsync() => _node.DisposeAsync();

    private static void Configure(ISiloBuilder silo, SiloSettings settings, LiveRun live, int siloPort)
    {
        silo.UseLocalhostClustering(siloPort, live.GatewayPort, serviceId: ClusterNames.Service, clusterId: live.ClusterId);
        silo.Configure<SiloOptions>(options => options.SiloName = Environment.MachineName);

        // With no peers, there are no last messages to wait for.
        silo.Configure<SiloMessagingOptions>(options => options.WaitForMessageToBeQueuedForOutboundTime = TimeSpan.Zero);
        silo.Services.AddSingleton(services => new SqliteGrainStorage(
            Path.Combine(settings.Workspace.SiloFolder, "grains.db"),
            services.GetRequiredService<IGrainStorageSerializer>()
        ));
        silo.Services.AddGrainStorage(ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME, (services, _) =>
            services.GetRequiredService<SqliteGrainStorage>()
        );
    }
}

internal static class ClusterNames
{
    /// <summary>Orleans keys stored state by this, so it never changes.</summary>
    public const string Service = "genopheno";
}
