using System.Net;
using GenoPheno.Grains;
using GenoPheno.Silo.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace GenoPheno.Silo.Cluster;

/// <summary>Serves /healthz from the start, /readyz while the silo is a working member, and /metrics for Prometheus.</summary>
internal sealed class HealthServer : IAsyncDisposable
{
    private static readonly TimeSpan SchedulerLimit = TimeSpan.FromSeconds(2);

    private readonly WebApplication _app;
    private readonly SiloMetrics _metrics;
    private volatile SiloNode? _node;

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

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private async Task Serve(HttpContext context)
    {
        // Neither probe asks Redis: restarting every silo would not bring it back, and would interrupt their training.
        var (status, text) = context.Request.Path.Value switch
        {
            "/healthz" or "/health" => (HttpStatusCode.OK, "alive\n"),
            "/readyz" => _node is { IsDraining: false }
                ? (HttpStatusCode.OK, "ready\n")
                : (HttpStatusCode.ServiceUnavailable, "joining or leaving\n"),
            "/metrics" => (HttpStatusCode.OK, await _metrics.Export(await QueueLength())),
            _ => (HttpStatusCode.NotFound, "try /healthz, /readyz or /metrics\n"),
        };
        (context.Response.StatusCode, context.Response.ContentType) = ((int)status, "text/plain; version=0.0.4; charset=utf-8");
        await context.Response.WriteAsync(text);
    }

    private async Task<double> QueueLength()
    {
        try
        {
            return _node is { IsDraining: false } node
                ? (await node.Grains.Scheduler().Status().WaitAsync(SchedulerLimit)).Queued
                : double.NaN;
        }
        catch (Exception error) when (error is TimeoutException or OrleansException)
        {
            return double.NaN;
        }
    }
}
