using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace GenoPheno.Tests.Tracking;

/// <summary>
/// Stands before the real MLflow server, to do what that cannot: fail on demand, lose replies, and ask for TLS. It answers under a
/// path prefix, and puts a prefix of its own before experiments' names, so that every test finds the server empty.
/// </summary>
internal sealed class StandInServer : IAsyncDisposable
{
    private const string Prefix = "/team/mlflow";

    private static readonly HttpClient Http = new(new SocketsHttpHandler { PooledConnectionIdleTimeout = TimeSpan.FromSeconds(1) });

    private readonly string _real = Requires.Mlflow();
    private readonly string _namespace = $"{Guid.NewGuid():N}-";
    private readonly WebApplication _app;
    private int _writes;

    private StandInServer(HttpsConnectionAdapterOptions? tls)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrel(kestrel =>
            kestrel.Listen(IPAddress.Loopback, 0, listener => _ = tls is null ? listener : listener.UseHttps(tls))
        );
        _app = builder.Build();
        _app.Run(Serve);
    }

    public string Url => _app.Urls.Single() + Prefix;

    /// <summary>Where new experiments keep their artifacts, as if the server had no proxy for them.</summary>
    public string? ArtifactRoot { get; set; }

    /// <summary>Requests that change something.</summary>
    public int Writes => _writes;

    /// <summary>Sees each request first, and returns true if it has answered or dropped it.</summary>
    public Func<HttpContext, bool> Intercept { get; set; } = _ => false;

    /// <summary>Decides from a write's path and body, after it has been carried out, that its reply is lost.</summary>
    public Func<string, bool> LosesReply { get; set; } = _ => false;

    public static async Task<StandInServer> Start(HttpsConnectionAdapterOptions? tls = null)
    {
        var server = new StandInServer(tls);
        await server._app.StartAsync(Wait.Token);
        return server;
    }

    public static bool Drop(HttpContext context)
    {
        context.Abort();
        return true;
    }

    public static bool Answer(HttpContext context, int status, string text = "")
    {
        context.Response.StatusCode = status;
        Encoding.UTF8.GetBytes(text, context.Response.BodyWriter);
        return true;
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private async Task Serve(HttpContext context)
    {
        if (Intercept(context))
        {
            return;
        }

        var request = context.Request;
        if (!request.Path.StartsWithSegments(Prefix, out var path))
        {
            Answer(context, 404, "<html>Not Found</html>");
            return;
        }

        using var received = new MemoryStream();
        await request.Body.CopyToAsync(received);
        var body = path.Value!.EndsWith("/experiments/create", StringComparison.Ordinal)
            ? InOwnNamespace(received.ToArray())
            : received.ToArray();
        var query = $"{request.QueryString}".Replace("experiment_name=", $"experiment_name={_namespace}", StringComparison.Ordinal);
        using var passed = new HttpRequestMessage(new HttpMethod(request.Method), $"{_real}{path}{query}");
        passed.Content = request.Method == "GET" ? null : new ByteArrayContent(body);
        passed.Content?.Headers.TryAddWithoutValidation("Content-Type", request.ContentType ?? "application/octet-stream");
        using var reply = await Http.SendAsync(passed);
        var isWrite = request.Method != "GET" && !path.Value.EndsWith("/search", StringComparison.Ordinal);
        if (isWrite && Interlocked.Increment(ref _writes) > 0 && LosesReply($"{path} {Encoding.UTF8.GetString(body)}"))
        {
            context.Abort();
            return;
        }

        context.Response.StatusCode = (int)reply.StatusCode;
        await reply.Content.CopyToAsync(context.Response.Body);
    }

    private byte[] InOwnNamespace(byte[] creation)
    {
        var fields = JsonNode.Parse(creation)!;
        (fields["name"], fields["artifact_location"]) = ($"{_namespace}{fields["name"]}", ArtifactRoot);
        return Encoding.UTF8.GetBytes(fields.ToJsonString());
    }
}
