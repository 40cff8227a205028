using System.Net;
using System.Net.Sockets;
using GenoPheno.Grains;
using GenoPheno.Silo.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;

namespace GenoPheno.Silo.Cluster;

/// <summary>Where a silo listens.</summary>
/// <param name="SiloPort">0 takes a free one; likewise the gateway's.</param>
/// <param name="HttpPort">For health and metrics; null serves none.</param>
public sealed record SiloEndpoints(IPAddress Address, int SiloPort, int GatewayPort, int? HttpPort);

/// <summary>A silo whose membership and grain state are in Redis.</summary>
public static partial class ClusterSilo
{
    private static readonly TimeSpan StewardsPollEvery = TimeSpan.FromMilliseconds(500);

    /// <summary>Joins the cluster and trains until <paramref name="stopping"/> is cancelled, then hands its work over.</summary>
    /// <param name="dataFolders">The folders that sweep files may read data from.</param>
    public static async Task Run(
        SiloSettings settings,
        ClusterSettings cluster,
        SiloEndpoints endpoints,
        string[] dataFolders,
        CancellationToken stopping
    )
    {
        using var logging = LoggerFactory.Create(settings.ConfigureLogging);
        await new SiloLife(cluster, endpoints, logging.CreateLogger<SiloLife>())
        {
            Workspace = () => settings.Workspace,
            DataFolders = dataFolders,
            Metrics = settings.Metrics,
            Qualify = () => Qualification.Prove(settings, needsGpus: false, warn: _ => { }, stopping),
        }.Run(stopping);
    }

    /// <summary>A client of the cluster's gateways.</summary>
    public static Task<RemoteConnection> Connect(
        ClusterSettings cluster,
        Action<ILoggingBuilder> logging,
        CancellationToken cancellation
    ) =>
        RemoteConnection.Connect(
            $"no silo of the cluster at {cluster} lets this command in; check that one is running, and that the --tls flags match its own",
            client =>
            {
                client
                    .Configure<ClusterOptions>(ClusterSettings.Name)
                    .UseRedisClustering(redis => redis.ConfigurationOptions = cluster.Redis());
                client.Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = TimeSpan.FromSeconds(3));
                client.Configure<ClientMessagingOptions>(Hurry);
                _ = cluster.Tls is { } tls ? client.UseTls(tls.Configure) : client;
            },
            isThere: () => true,
            logging,
            cancellation
        );

    [LoggerMessage(LogLevel.Critical, "the silo cannot go on, and exits so that it can be started afresh: {Reason}")]
    private static partial void LogFatal(ILogger logger, string reason);

    // A call to a frozen silo must give up, and be repeated elsewhere, well within a lease.
    private static void Hurry(MessagingOptions messaging) => messaging.ResponseTimeout = TimeSpan.FromSeconds(10);

    internal static async Task<SiloNode> Join(
        SiloSettings settings,
        ClusterSettings cluster,
        SiloEndpoints endpoints,
        string[] dataFolders,
        CancellationToken stopping
    )
    {
        var free = SiloNode.FreePorts(endpoints.Address);
        var (siloPort, gatewayPort) = (
            endpoints.SiloPort > 0 ? endpoints.SiloPort : free.First,
            endpoints.GatewayPort > 0 ? endpoints.GatewayPort : free.Second
        );
        void Configure(ISiloBuilder silo)
        {
            silo.Configure<ClusterOptions>(ClusterSettings.Name)
                .Configure<SiloOptions>(options => options.SiloName = $"{Environment.MachineName}:{siloPort}");
            silo.ConfigureEndpoints(endpoints.Address, siloPort, gatewayPort, listenOnAnyHostAddress: false);
            silo.UseRedisClustering(redis => redis.ConfigurationOptions = cluster.Redis());
            silo.AddRedisGrainStorageAsDefault(redis => redis.ConfigurationOptions = cluster.Redis());
            silo.Configure<SiloMessagingOptions>(Hurry).Configure<ClusterMembershipOptions>(NoticeDeathsSoon);
            silo.Services.AddSingleton<IFatalErrorHandler, PlainExit>();
            _ = cluster.Tls is { } tls ? silo.UseTls(tls.Configure) : silo;
        }

        try
        {
            var shared = settings with { PollEvery = StewardsPollEvery, OwnsCredentials = false };
            return await SiloNode.Start(shared, new GrainSettings { DataFolders = dataFolders }, Configure, stopping);
        }
        catch (Exception error) when (error.GetBaseException() is not SocketException && !stopping.IsCancellationRequested)
        {
            throw new ServiceException(
                $"the silo could not join the cluster at {cluster}; check --advertise and the --tls flags: {error.GetBaseException().Message}",
                error
            );
        }
    }

    // By default, new silos would wait a minute and a half before they dare to replace a cluster that has died whole.
    private static void NoticeDeathsSoon(ClusterMembershipOptions membership)
    {
        membership.ProbeTimeout = membership.MinProbeTimeout = TimeSpan.FromSeconds(3);
        membership.MaxProbeTimeout = TimeSpan.FromSeconds(5);
        membership.IAmAliveTablePublishTimeout = membership.TableRefreshTimeout = TimeSpan.FromSeconds(5);
        membership.MaxJoinAttemptTime = TimeSpan.FromMinutes(2);

        // Beyond the latest 25, dead silos are soon dropped from the table. One that thaws after that finds its row gone.
        membership.DefunctSiloMinimumRetention = TimeSpan.FromMinutes(5);

        // Its default would let a silo with the wrong certificate, which can reach no one, vote the healthy ones out.
        membership.EvictWhenMaxJoinAttemptTimeExceeded = false;
    }

    /// <summary>For a silo that finds itself voted out, as after being frozen. Orleans's own handler dumps core.</summary>
    private sealed class PlainExit(ILogger<PlainExit> logger) : IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => true;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
        {
            LogFatal(logger, context ?? exception?.Message ?? "unknown");
            Environment.Exit(1);
        }
    }
}
