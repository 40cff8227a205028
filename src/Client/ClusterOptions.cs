using System.CommandLine;
using GenoPheno.Genetics;
using GenoPheno.Silo.Cluster;

namespace GenoPheno.Client;

/// <summary>The flags that say how to reach a cluster.</summary>
internal static class ClusterOptions
{
    public static readonly Option<bool> Detach = new("--detach") { Description = "With --cluster: returns once the sweep is submitted" };

    private static readonly Option<string?> Url = Flags.ForDeployment<string?>(
        "--cluster",
        "redis://HOST:PORT",
        "Uses a cluster, found through its Redis"
    );
    private static readonly Option<string?> RedisAuthority = Flags.ForDeployment<string?>(
        "--redis-ca",
        "FILE",
        "The CA of a rediss:// server, if the system does not trust it"
    );
    private static readonly Option<string?> Authority = Flags.ForDeployment<string?>(
        "--tls-ca",
        "FILE",
        "The CA that the cluster's members must have their certificates from"
    );
    private static readonly Option<string?> Certificate = Flags.ForDeployment<string?>(
        "--tls-cert",
        "FILE",
        "This member's certificate, as PEM"
    );
    private static readonly Option<string?> Key = Flags.ForDeployment<string?>(
        "--tls-key",
        "FILE",
        "Its key [default: in the certificate's file]"
    );

    public static IReadOnlyList<Option> All { get; } = [Url, RedisAuthority, Authority, Certificate, Key];

    public static ClusterSettings? Read(Invocation invocation)
    {
        if (invocation.Get(Url) is not { } url)
        {
            return invocation.Get(Detach)
                ? throw new InputException("--detach needs --cluster; without one, the sweep runs inside this command")
                : null;
        }

        return new ClusterSettings(
            url,
            Environment.GetEnvironmentVariable(ClusterSettings.PasswordVariable),
            invocation.Get(RedisAuthority),
            ReadTls(invocation)
        );
    }

    public static bool IsNamed(Invocation invocation) => invocation.Get(Url) is not null;

    public static MutualTls? ReadTls(Invocation invocation) =>
        (invocation.Get(Authority), invocation.Get(Certificate), invocation.Get(Key)) switch
        {
            (null, null, null) => null,
            ({ } authority, { } certificate, var key) => new MutualTls(authority, certificate, key ?? certificate),
            _ => throw new InputException("mutual TLS needs both --tls-ca and --tls-cert"),
        };
}
