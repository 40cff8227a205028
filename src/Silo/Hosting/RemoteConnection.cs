using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Hosting;

/// <summary>An Orleans client of silos in other processes.</summary>
public sealed class RemoteConnection : IConnection
{
    private static readonly TimeSpan ConnectLimit = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan StopLimit = TimeSpan.FromSeconds(2);

    private readonly IHost _host;
    private readonly Func<bool> _isThere;

    private RemoteConnection(IHost host, Func<bool> isThere) => (_host, _isThere) = (host, isThere);

    public IGrainFactory Grains => _host.Services.GetRequiredService<IGrainFactory>();

    public SiloNode? OwnSilo => null;

    /// <summary>Connects to the embedded silo of a run that is live in a workspace.</summary>
    public static Task<RemoteConnection> ToLiveRun(
        Workspace workspace,
        LiveRun run,
        Action<ILoggingBuilder> logging,
        CancellationToken cancellation
    ) =>
        run.Host != Environment.MachineName
            ? throw WorkspaceLock.InUse(workspace)
            : Connect(
                $"the run in process {run.ProcessId} cannot be reached",
                client => client.UseLocalhostClustering(run.GatewayPort, ClusterNames.Service, run.ClusterId),
                () => WorkspaceLock.Holder(workspace) == run,
                logging,
                cancellation
            );

    public void ThrowIfBroken()
    {
        if (!_isThere())
        {
            throw new ServiceException("the run that held the workspace has ended");
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var limit = new CancellationTokenSource(StopLimit);
        await _host.StopAsync(limit.Token).WaitAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _host.Dispose();
    }

    internal static async Task<RemoteConnection> Connect(
        string failure,
        Action<IClientBuilder> configure,
        Func<bool> isThere,
        Action<ILoggingBuilder> logging,
        CancellationToken cancellation
    )
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(ConnectLimit);
        var builder = BareHost.Create(logging);
        builder.UseOrleansClient(client =>
            configure(
                client.UseConnectionRetryFilter(
                    async (_, token) =>
                    {
                        await Task.Delay(TimeSpan.FromMilliseconds(500), token);
                        return isThere();
                    }
                )
            )
        );

        var connection = new RemoteConnection(builder.Build(), isThere);
        try
        {
            await connection._host.StartAsync(limit.Token).WaitAsync(limit.Token);
            return connection;
        }
        catch (Exception error)
        {
            await connection.DisposeAsync();
            cancellation.ThrowIfCancellationRequested();
            throw new ServiceException(failure, error);
        }
    }
}
