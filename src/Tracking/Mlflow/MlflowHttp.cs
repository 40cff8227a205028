using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using Polly;
using Polly.CircuitBreaker;

namespace GenoPheno.Tracking.Mlflow;

/// <summary>
/// Requests to one server, with time-outs, retries and a circuit breaker. Every failure leaves as a <see cref="TrackingException"/>.
/// </summary>
internal sealed class MlflowHttp : IDisposable
{
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromMinutes(2);
    private static readonly ResiliencePropertyKey<TimeSpan> TimeLimit = new("time limit");

    private readonly MlflowServer _server;
    private readonly HttpClient _http;
    private readonly ResiliencePipeline _pipeline;

    public MlflowHttp(MlflowServer server)
    {
        _server = server;
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            SslOptions = server.Trust.Options(),
        };
        _http = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
        var isTransient = new PredicateBuilder()
            .Handle<TrackingException>(error => error.IsTransient)
            .Handle<Polly.Timeout.TimeoutRejectedException>();
        _pipeline = new ResiliencePipelineBuilder()
            .AddRetry(
                new()
                {
                    ShouldHandle = isTransient,
                    MaxRetryAttempts = 3,
                    Delay = TimeSpan.FromMilliseconds(250),
                    BackoffType = DelayBackoffType.Exponential,
                    UseJitter = true,
                    DelayGenerator = retry => ValueTask.FromResult((retry.Outcome.Exception as TrackingException)?.RetryAfter),
                }
            )
            .AddCircuitBreaker(
                new()
                {
                    ShouldHandle = isTransient,
                    FailureRatio = 0.9,
                    MinimumThroughput = 8,
                    SamplingDuration = TimeSpan.FromSeconds(20),
                    BreakDuration = TimeSpan.FromSeconds(3),
                }
            )
            .AddTimeout(
                new Polly.Timeout.TimeoutStrategyOptions
                {
                    TimeoutGenerator = attempt => ValueTask.FromResult(attempt.Context.Properties.GetValue(TimeLimit, default)),
                }
            )
            .Build();
    }

    /// <summary>Repeats <paramref name="operation"/> as a whole while it fails in a passing way, so it must be safe to repeat.</summary>
    /// <param name="bytes">What it uploads, which earns it more time.</param>
    public async Task<T> Persist<T>(Func<CancellationToken, Task<T>> operation, CancellationToken cancellation, long bytes = 0)
    {
        var context = ResilienceContextPool.Shared.Get(cancellation);
        context.Properties.Set(TimeLimit, TimeSpan.FromSeconds(30 + (bytes / 100_000)));
        try
        {
            return await _pipeline.ExecuteAsync(async attempt => await operation(attempt.CancellationToken), context);
        }
        catch (BrokenCircuitException open) when (open.InnerException is TrackingException cause)
        {
            throw cause;
        }
        catch (ExecutionRejectedException)
        {
            throw new TrackingException($"MLflow at {_server} does not answer in time") { IsTransient = true };
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }

    /// <summary>One try at an endpoint of the tracking API: by default a POST where there is a body, and otherwise a GET.</summary>
    public async Task<T> Call<T>(string endpoint, object? body, CancellationToken cancellation, HttpMethod? method = null)
    {
        // A buffered body has a Content-Length. MLflow reads a chunked one as empty, and may still answer 200.
        var content = body is null ? null : new StringContent(StoredJson.ToLine(body), Encoding.UTF8, "application/json");
        var reply = await Send(
            method ?? (body is null ? HttpMethod.Get : HttpMethod.Post),
            new Uri($"{_server.Url}/api/2.0/mlflow/{endpoint}"),
            content,
            cancellation
        );
        return Parse<T>(reply) ?? throw NotMlflow("with something other than JSON");
    }

    public async Task<string> Send(HttpMethod method, Uri uri, HttpContent? content, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(method, uri) { Content = content };

        // The server chooses where artifacts go, but the credentials stay with its host.
        request.Headers.Authorization =
            uri.Host == new Uri(_server.Url).Host && uri.Scheme == new Uri(_server.Url).Scheme ? _server.Authorization : null;
        if (_server.Workspace is { } workspace)
        {
            request.Headers.TryAddWithoutValidation("X-MLFLOW-WORKSPACE", workspace);
        }

        try
        {
            using var response = await _http.SendAsync(request, cancellation);
            var text = await response.Content.ReadAsStringAsync(cancellation);
            return response.IsSuccessStatusCode ? text : throw Refusal(response, text);
        }
        catch (HttpRequestException error)
        {
            var isTls = error.HttpRequestError == HttpRequestError.SecureConnectionError;
            var remedy = isTls
                ? $"; for a private CA set {ServerTrust.BundleVariable}, and for a client certificate {ServerTrust.ClientVariable}"
                : "";
            throw new TrackingException($"MLflow at {_server} cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}{remedy}")
            {
                IsTransient = error.InnerException is not System.Security.Authentication.AuthenticationException,
            };
        }
    }

    public void Dispose() => _http.Dispose();

    private static T? Parse<T>(string json)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, Wire.Reading);
        }
        catch (JsonException)
        {
            return default;
        }
    }

    private static TimeSpan? Wait(RetryConditionHeaderValue? header) =>
        (header?.Delta ?? header?.Date - DateTimeOffset.UtcNow) is { } wait
            ? TimeSpan.FromTicks(Math.Clamp(wait.Ticks, 0, LongestRetryAfter.Ticks))
            : null;

    private TrackingException NotMlflow(string how) =>
        new($"{_server} answers {how}, not as an MLflow server does; check the URL, its scheme and its path prefix");

    // Only MLflow's own error text is repeated: a proxy's page may echo the request's headers.
    private TrackingException Refusal(HttpResponseMessage response, string text)
    {
        var (status, error) = (response.StatusCode, Parse<Wire.Error>(text));
        var isTransient = (int)status is 408 or 429 or 500 or 502 or 503 or 504;
        var message = status switch
        {
            HttpStatusCode.Forbidden when error is null && text.Contains("Host", StringComparison.OrdinalIgnoreCase) =>
                $"MLflow at {_server} refuses the Host header; add '{new Uri(_server.Url).Host}:*' to the server's --allowed-hosts",
            HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden =>
                $"MLflow at {_server} refuses the credentials ({(int)status}); set MLFLOW_TRACKING_USERNAME and MLFLOW_TRACKING_PASSWORD, or MLFLOW_TRACKING_TOKEN",
            _ when error?.Message is { } said =>
                $"MLflow at {_server} answers {(int)status}: {Wording.Printable(said[..Math.Min(said.Length, 300)])}",
            _ when isTransient => $"MLflow at {_server} answers {(int)status}",
            _ => NotMlflow($"{(int)status}").Message,
        };
        return new TrackingException(message)
        {
            IsTransient = isTransient,
            Status = status,
            Code = error?.ErrorCode,
            RetryAfter = Wait(response.Headers.RetryAfter),
        };
    }
}
