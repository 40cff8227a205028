using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using GenoPheno.Genetics;
using GenoPheno.Silo.Cluster;
using GenoPheno.Sweeps.Workspaces;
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
        "Serves /healthz, /readyz, /metrics and /demand"
    );
    private static readonly Option<string[]> DataFolders = Flags.ForDeployment<string[]>(
        "--data-dir",
        "DIR",
        "A folder that sweep files may read data from; may be repeated [default: the workspace]"
    );

    private static readonly Option<int?> ExitWhenIdle = Flags.Number(
        "--exit-when-idle",
        1,
        30 * 86_400,
        "Leaves once it has had nothing to do for this many seconds"
    );

    public Command Describe() =>
        new Command("silo", "Joins a cluster and trains") { Advertise, SiloPort, GatewayPort, HttpPort, DataFolders, ExitWhenIdle }.With(
            SiloOptions.All
        );

    public async Task<ExitCode> Run(Invocation invocation)
    {
        var cluster = invocation.Cluster ?? throw new InputException("a silo needs --cluster redis://HOST:PORT");
        var endpoints = new SiloEndpoints(
            Address(invocation.Get(Advertise)),
            invocation.Get(SiloPort) ?? 0,
            invocation.Get(GatewayPort) ?? 0,
            invocation.Get(HttpPort)
        );
        var workspace = Workspace.RootOf(invocation.WorkspacePath);
        using var logging = LoggerFactory.Create(logging => invocation.Terminal.Receive(logging, LogLevel.Information));
        await new SiloLife(cluster, endpoints, logging.CreateLogger<SiloLife>())
        {
            Workspace = () => invocation.Workspace,
            DataFolders = invocation.Get(DataFolders) is [_, ..] given ? Array.ConvertAll(given, Path.GetFullPath) : [workspace],
            IdleLimit = invocation.Get(ExitWhenIdle) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            Qualify = () => SiloOptions.Training(invocation, LogLevel.Information),
        }.Run(invocation.Interrupted);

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
