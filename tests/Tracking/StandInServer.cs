using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace GenoPheno.Tests.Tracking;

/// <summary>Serves a <see cref="StandInStore"/> and an artifact proxy on loopback, under a path prefix, and fails on demand.</summary>
internal sealed class StandInServer : IAsyncDisposable
{
    private const string Prefix = "/team/mlflow";
    private const string Api = Prefix + "/api/2.0/mlflow/";
    private const string Artifacts = Prefix + "/api/2.0/mlflow-artifacts/artifacts/";

    private readonly WebApplication _app;
    private readonly ConcurrentDictionary<string, byte[]> _artifacts = [];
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

    public StandInStore Store { get; } = new();

    /// <summary>Requests that change something.</summary>
    public int Writes => _writes;

    /// <summary>Sees each request first, and returns true if it has answered or dropped it.</summary>
    public Func<HttpContext, bool> Intercept { get; set; } = _ => false;

    /// <summary>Decides, after a write has been carried out, that its reply is lost.</summary>
    public Func<bool> LosesReply { get; set; } = () => false;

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
        System.Text.EncodingExtensions.GetBytes(System.Text.Encoding.UTF8, text, context.Response.BodyWriter);
        return true;
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private async Task Serve(HttpContext context)
    {
        var (request, path) = (context.Request, context.Request.Path.Value!);
        if (Intercept(context))
        {
            return;
        }

        // As under uvicorn, a chunked body is read as empty.
        using var body = new MemoryStream();
        await (request.ContentLength is null ? Stream.Null : request.Body).CopyToAsync(body);
        var (status, reply) = Handle(request, path, body.ToArray());
        var isWrite = request.Method != "GET" && !path.EndsWith("/search", StringComparison.Ordinal);
        if (isWrite && Interlocked.Increment(ref _writes) > 0 && LosesReply())
        {
            context.Abort();
            return;
        }

        context.Response.StatusCode = status;
        await context.Response.Body.WriteAsync(reply);
    }

    private (int Status, byte[] Reply) Handle(HttpRequest request, string path, byte[] body)
    {
        static byte[] Bytes(object reply) => System.Text.Encoding.UTF8.GetBytes($"{reply}");
        if (path.StartsWith(Artifacts, StringComparison.Ordinal) && !path.AsSpan().ContainsAny('#', '%'))
        {
            var stored = request.Method == "PUT" ? _artifacts[path] = body : _artifacts.GetValueOrDefault(path);
            return (stored is null ? 500 : 200, request.Method == "PUT" ? Bytes("{}") : stored ?? []);
        }

        if (!path.StartsWith(Api, StringComparison.Ordinal) || (request.Method == "POST" && !request.HasJsonContentType()))
        {
            return (404, Bytes("<html>Not Found</html>"));
        }

        try
        {
            var fields =
                request.Method == "GET"
                    ? new JsonObject(request.Query.Select(field => KeyValuePair.Create(field.Key, (JsonNode?)field.Value.ToString())))
                : body.Length == 0 ? []
                : JsonNode.Parse(body)!.AsObject();
            lock (Store)
            {
                return (200, Bytes(Store.Handle(path[Api.Length..], fields)));
            }
        }
        catch (MlflowError error)
        {
            return (error.Status, Bytes(new JsonObject { ["error_code"] = error.Code, ["message"] = error.Message }));
        }
    }
}
