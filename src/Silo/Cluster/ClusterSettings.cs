using GenoPheno.Genetics;
using GenoPheno.Silo.Hosting;
using GenoPheno.Tracking;
using Orleans.Configuration;
using StackExchange.Redis;

namespace GenoPheno.Silo.Cluster;

/// <summary>How to reach a cluster: its Redis, and the certificates that its members know each other by.</summary>
public sealed class ClusterSettings
{
    public const string PasswordVariable = "GENOPHENO_REDIS_PASSWORD";

    private const int DefaultPort = 6379;
    private const int TimeoutMilliseconds = 5000;

    private readonly ConfigurationOptions _redis;
    private readonly string _display;

    /// <param name="url">redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], or rediss:// for TLS.</param>
    /// <param name="password">For a URL that has none.</param>
    /// <param name="redisAuthority">A PEM file with the CA of Redis's certificate, if the system does not trust it.</param>
    public ClusterSettings(string url, string? password, string? redisAuthority, MutualTls? tls)
    {
        var database = 0;
        if (
            !Uri.TryCreate(url, UriKind.Absolute, out var uri)
            || uri.Scheme is not ("redis" or "rediss")
            || uri.Host.Length == 0
            || uri.Query.Length > 0
            || (
                uri.AbsolutePath.Trim('/') is { Length: > 0 } path
                && !int.TryParse(path, System.Globalization.NumberStyles.None, null, out database)
            )
        )
        {
            // The text is not repeated, since it may hold a password.
            throw new InputException(
                "--cluster must look like redis://HOST:PORT or rediss://:PASSWORD@HOST:PORT/DATABASE; percent-encode special characters in a password"
            );
        }

        var (login, port) = (uri.UserInfo.Split(':', 2), uri.Port > 0 ? uri.Port : DefaultPort);
        (Tls, _display) = (tls, $"{uri.Scheme}://{uri.Host}:{port}{(database > 0 ? $"/{database}" : "")}");
        _redis = new ConfigurationOptions
        {
            EndPoints = { { uri.DnsSafeHost, port } },
            User = login is [{ Length: > 0 } user, _] ? Uri.UnescapeDataString(user) : null,
            Password = login[^1].Length > 0 ? Uri.UnescapeDataString(login[^1]) : password,
            DefaultDatabase = database,
            Ssl = uri.Scheme == "rediss",
            SslHost = uri.Scheme == "rediss" ? uri.DnsSafeHost : null,
            ConnectTimeout = TimeoutMilliseconds,
            AsyncTimeout = TimeoutMilliseconds,
            ConnectRetry = 1,
            ReconnectRetryPolicy = new LinearRetry(500),
        };
        if (redisAuthority is not null)
        {
            var authorities = Pem.Authorities(redisAuthority, "--redis-ca");
            _redis.SslClientAuthenticationOptions = host =>
                new() { TargetHost = host, CertificateChainPolicy = Pem.TrustingOnly(authorities) };
        }
    }

    public MutualTls? Tls { get; }

    /// <summary>Without the password.</summary>
    public override string ToString() => _display;

    /// <summary>For a connection that lives long, and must outlast a restart of Redis.</summary>
    internal ConfigurationOptions Redis()
    {
        var options = _redis.Clone();
        options.AbortOnConnectFail = false;
        return options;
    }

    internal static void Name(ClusterOptions options) => options.ClusterId = options.ServiceId = ClusterNames.Service;

    /// <summary>Runs some commands on a connection that fails at once, with the reason.</summary>
    internal async Task<T> Ask<T>(Func<IDatabase, Task<T>> commands)
    {
        using var log = new StringWriter();
        try
        {
            await using var connection = await ConnectionMultiplexer.ConnectAsync(_redis.Clone(), log);
            return await commands(connection.GetDatabase());
        }
        catch (Exception error) when (error is RedisException or TimeoutException)
        {
            bool Saw(params string[] signs) => signs.Any(sign => $"{error}{log}".Contains(sign, StringComparison.OrdinalIgnoreCase));
            throw new ServiceException(
                Saw("NOAUTH", "WRONGPASS") ? $"Redis at {this} refuses the password; put it in the URL, or in {PasswordVariable}"
                : _redis.Ssl && Saw("certificate") ? $"the certificate of Redis at {this} is not trusted; name its CA with --redis-ca"
                : error is RedisServerException ? $"Redis at {this} answers: {error.Message}"
                : $"Redis at {this} cannot be reached"
            );
        }
    }
}
