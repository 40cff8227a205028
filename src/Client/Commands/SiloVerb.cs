using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using GenoPheno.Genetics;
using GenoPheno.Silo.Cluster;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Client.Commands;

internal sealed class SiloVerb : IVerb
{
    private static readonly Option<string?> Advertise = Flags.ForDeployment<string?>(
        "--advertise",
        "ADDRESS",
        "Where it listens, and other silos reach it [default: loopback]"
    );
    private static readonly Option<int?> SiloPort = Flags.Number(
        "--silo-port",
        0,
        IPEndPoint.MaxPort,
        "For other silos [default: a free port]"
    );
    private static readonly Option<int?> GatewayPort = Flags.Number(
        "--gateway-port",
        0,
        IPEndPoint.MaxPort,
        "For clients [default: a free port]"
    );
    private static readonly Option<int?> HttpPort = Flags.Number(
        "--http-port",
        1,
        IPEndPoint.MaxPort,
        "Serves /healthz, /readyz and /metrics"
    );
    private static readonly Option<string[]> DataFolders = Flags.ForDeployment<string[]>(
        "--data-dir",
        "DIR",
        "A folder that sweep files may read data from; may be repeated [default: the workspace]"
    );

    public Command Describe() =>
        new Command("silo", "Joins a cluster and trains") { Advertise, SiloPort, GatewayPort, HttpPort, DataFolders }.With(SiloOptions.All);

    public async Task<ExitCode> Run(Invocation invocation)
    {
        var cluster = invocation.Cluster ?? throw new InputException("a silo needs --cluster redis://HOST:PORT");
        var endpoints = new SiloEndpoints(
            Address(invocation.Get(Advertise)),
            invocation.Get(SiloPort) ?? 0,
            invocation.Get(GatewayPort) ?? 0,
            invocation.Get(HttpPort)
        );
        var folders = invocation.Get(DataFolders) is [_, ..] given
            ? Array.ConvertAll(given, Path.GetFullPath)
            : [invocation.Workspace.Root];
        await ClusterSilo.Run(SiloOptions.Training(invocation, LogLevel.Information), cluster, endpoints, folders, invocation.Interrupted);

        // A signal is the ordinary way to stop a silo.
        return ExitCode.Done;
    }

    private static IPAddress Address(string? text)
    {
        try
        {
            var address =
                text is null ? IPAddress.Loopback
                : IPAddress.TryParse(text, out var literal) ? literal
                : Dns.GetHostAddresses(text).OrderBy(candidate => candidate.AddressFamily != AddressFamily.InterNetwork).First();
            return address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any)
                ? throw new InputException("--advertise must be an address that other silos can reach, not a wildcard")
                : address;
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw new InputException($"--advertise: {Wording.Quote(text)} is neither an address nor a known host name");
        }
    }
}
