using System.Net;
using System.Net.Sockets;
using GenoPheno.Grains;
using GenoPheno.Silo.Slots;
using GenoPheno.Silo.Stewardship;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Serialization;
using Orleans.Storage;

namespace GenoPheno.Silo.Hosting;

/// <summary>A running silo with its slots and stewards. Embedded and clustered silos differ only in membership and storage.</summary>
public sealed class SiloNode : IAsyncDisposable
{
    private static readonly TimeSpan StopLimit = TimeSpan.FromSeconds(5);

    private readonly IHost _host;
    private readonly CancellationTokenSource _draining = new();
    private readonly CancellationTokenSource _stopping = new();
    private Task _slots = Task.CompletedTask;
    private Task _stewards = Task.CompletedTask;

    private SiloNode(IHost host) => _host = host;

    public IGrainFactory Grains => Service<IGrainFactory>();

    public bool IsDraining => _draining.IsCancellationRequested;

    /// <summary>The fault that has stopped the slots or the stewards, if any has.</summary>
    public Exception? Fault => (_slots.Exception ?? _stewards.Exception)?.GetBaseException();

    /// <summary>Ends if the slots or the stewards do.</summary>
    internal Task Working => Task.WhenAny(_slots, _stewards);

    /// <summary>Ends, with the fault, if the workspace has been out of reach for too long.</summary>
    internal Task<string> WorkspaceLost { get; private set; } = new TaskCompletionSource<string>().Task;

    /// <summary>Takes no more work, and returns once every running experiment is checkpointed and handed back.</summary>
    public async Task Drain()
    {
        await _draining.CancelAsync();
        await _slots.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public async ValueTask DisposeAsync()
    {
        await Drain();
        await _stopping.CancelAsync();
        await _stewards.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // All state is stored as it changes, so a slow farewell can be cut short.
        using var limit = new CancellationTokenSource(StopLimit);
        await _host.StopAsync(limit.Token).WaitAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _host.Dispose();
        _draining.Dispose();
        _stopping.Dispose();
    }

    internal static async Task<SiloNode> Start(
        SiloSettings settings,
        GrainSettings grains,
        Action<ISiloBuilder> configure,
        CancellationToken cancellation
    )
    {
        var builder = BareHost.Create(settings.ConfigureLogging);
        builder
            .Services.AddSweepGrains(settings.Workspace, grains)
            .AddSingleton(settings with { IsEmbedded = grains.IsEmbedded })
            .AddSingleton<SlotPool>()
            .AddSingleton<Stewards>();
        builder.UseOrleans(configure);

        // Only the jobs that run are called. Left alone, a silo would remember the addresses of a million that have ended.
        builder.Services.Configure<GrainDirectoryOptions>(options => options.CacheSize = 10_000);

        // Orleans's own format follows aliases and field ids. Its default, JSON, would store .NET type names.
        builder.Services.AddSingleton<IGrainStorageSerializer>(services => new OrleansGrainStorageSerializer(
            services.GetRequiredService<Serializer>()
        ));

        var node = new SiloNode(builder.Build());
        try
        {
            await node._host.StartAsync(cancellation);
        }
        catch
        {
            await node.DisposeAsync();
            throw;
        }

        node._slots = node.Service<SlotPool>().Run(node._draining.Token);
        node._stewards = node.Service<Stewards>().Run(node._stopping.Token);
        node.WorkspaceLost = WorkspaceWatch.UntilLost(settings.Workspace, node._stopping.Token);
        return node;
    }

    internal static (int First, int Second) FreePorts(IPAddress address)
    {
        using TcpListener first = new(address, 0),
            second = new(address, 0);
        first.Start();
        second.Start();
        return (((IPEndPoint)first.LocalEndpoint).Port, ((IPEndPoint)second.LocalEndpoint).Port);
    }

    internal T Service<T>()
        where T : notnull => _host.Services.GetRequiredService<T>();
}
