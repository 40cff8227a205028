using System.Net;
using GenoPheno.Genetics.Storage;
using GenoPheno.Grains;
using GenoPheno.Silo.Hosting;
using GenoPheno.Silo.Slots;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace GenoPheno.Silo.Cluster;

/// <summary>
/// Serves /healthz from the start, /readyz while the silo is a working member, /metrics for Prometheus and /demand for autoscalers.
/// </summary>
internal sealed class HealthServer : IAsyncDisposable
{
    private static readonly TimeSpan SchedulerLimit = TimeSpan.FromSeconds(2);

    private readonly WebApplication _app;
    private readonly SiloMetrics _metrics;
    private volatile SiloNode? _node;
    private volatile string _absence = "joining";

    private HealthServer(IPEndPoint endpoint, SiloMetrics metrics)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(endpoint));
        builder.Services.WithoutSignalHandling();
        (_app, _metrics) = (builder.Build(), metrics);
        _app.Run(Serve);
    }

    public static async Task<HealthServer> Start(IPEndPoint endpoint, SiloMetrics metrics)
    {
        var server = new HealthServer(endpoint, metrics);
        await server._app.StartAsync();
        return server;
    }

    public void Watch(SiloNode node) => _node = node;

    /// <summary>Says why the silo is no member.</summary>
    public void Excuse(string reason) => (_node, _absence) = (null, reason);

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private async Task Serve(HttpContext context)
    {
        const string Text = "text/plain; version=0.0.4; charset=utf-8";

        // Neither probe asks Redis: restarting every silo would not bring it back, and would interrupt their training.
        var (status, type, body) = context.Request.Path.Value switch
        {
            "/healthz" or "/health" => (HttpStatusCode.OK, Text, "alive\n"),
            "/readyz" => Unreadiness() is { } reason
                ? (HttpStatusCode.ServiceUnavailable, Text, $"{reason}\n")
                : (HttpStatusCode.OK, Text, "ready\n"),
            "/metrics" => (HttpStatusCode.OK, Text, await Metrics()),

            // An autoscaler must not take silence for no demand.
            "/demand" => await Ask(grains => grains.Cluster().Demand()) is { } demand
                ? (HttpStatusCode.OK, "application/json", $"{StoredJson.ToLine(demand)}\n")
                : (HttpStatusCode.ServiceUnavailable, Text, "the scheduler did not answer\n"),
            _ => (HttpStatusCode.NotFound, Text, "try /healthz, /readyz, /metrics or /demand\n"),
        };
        (context.Response.StatusCode, context.Response.ContentType) = ((int)status, type);
        await context.Response.WriteAsync(body);
    }

    private string? Unreadiness() =>
        _node switch
        {
            null => _absence,
            { IsDraining: true } => "leaving",
            var node => node.Service<SlotPool>().Fault,
        };

    private async Task<string> Metrics()
    {
        var (status, demand) = (Ask(grains => grains.Scheduler().Status()), Ask(grains => grains.Cluster().Demand()));
        return await _metrics.Export((await status)?.Queued, await demand);
    }

    private async Task<T?> Ask<T>(Func<IGrainFactory, Task<T>> question)
        where T : class
    {
        if (_node is not { IsDraining: false } node)
        {
            return null;
        }

        var answer = question(node.Grains).WaitAsync(SchedulerLimit);
        await ((Task)answer).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return answer.IsCompletedSuccessfully ? answer.Result : null;
    }
}
