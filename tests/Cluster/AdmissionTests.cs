using System.Net;
using System.Net.NetworkInformation;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using GenoPheno.Silo.Cluster;
using StackExchange.Redis;

namespace GenoPheno.Tests.Cluster;

public sealed class AdmissionTests : ClusterTest
{
    private const string Tiny = "name: tiny\ndata: {individuals: 100}\nparameters: {loci: 8, model: linear}";

    [Fact]
    public async Task Another_workspace_other_numerics_and_an_embedded_run_are_refused()
    {
        await Cluster.StartRedis();
        var silo = await Cluster.StartSilo();

        Assert.Contains("does not see the cluster's workspace", (await Sandbox.Run("silo", "--workspace", "elsewhere")).Expect(2).Errors);
        Sandbox.Variables.Remove("GENOPHENO_CLUSTER");
        Assert.Contains("in use by a cluster's silos", (await Sandbox.Run("run", Sandbox.Write("tiny.yaml", Tiny))).Expect(2).Errors);

        // As a cluster of another version would have left it.
        Child.Send(silo.Process.Id, Signal.Kill);
        await silo.Process.Exit();
        await using var redis = await ConnectionMultiplexer.ConnectAsync($"127.0.0.1:{Cluster.Port}");
        await redis.GetDatabase().StringSetAsync(ClusterRegistry.NumericsKey, 999);
        Assert.Contains("the cluster has 999", (await Sandbox.Run("silo", "--cluster", Cluster.Url)).Expect(2).Errors);
    }

    [Fact]
    public async Task Data_are_read_only_under_the_allowed_folders()
    {
        var cross = "id,m1,m2,y\n" + string.Concat(Enumerable.Range(0, 40).Select(row => $"s{row},{row % 2},{row / 2 % 2},{row + 0.5}\n"));
        Sandbox.Write("data/cross.csv", cross);
        File.CreateSymbolicLink(Sandbox.PathOf("data/link.csv"), Sandbox.Write("data-private/cross.csv", cross));
        await Cluster.StartRedis();
        await Cluster.StartSilo(slots: 1, "--data-dir", "data");
        Task<Finished> Run(string file) =>
            Sandbox.Run(
                "run",
                Sandbox.Write("sweep.yaml", $"data: {{genotypes: {file}, phenotypes: {file}}}\nparameters: {{model: linear}}")
            );

        foreach (var file in (string[])["data/../data-private/cross.csv", "data/link.csv"])
        {
            Assert.Contains("the cluster reads data only under", (await Run(file)).Expect(2).Errors);
        }

        (await Run("data/cross.csv")).Expect(0);
    }

    [Fact]
    public async Task Redis_may_have_a_password_and_TLS()
    {
        var (authority, port) = (new TestAuthority(Sandbox, "redis"), TestCluster.FreePort());
        var identity = authority.Issue("server");
        await Cluster.StartRedis(
            "--requirepass",
            "p@ss word",
            "--tls-port",
            $"{port}",
            "--tls-cert-file",
            identity,
            "--tls-key-file",
            identity,
            "--tls-auth-clients",
            "no"
        );
        Assert.Contains("refuses the password", (await Sandbox.Run("silo")).Expect(1).Errors);
        Sandbox.Variables["GENOPHENO_CLUSTER"] = $"rediss://:p%40ss%20word@127.0.0.1:{port}";
        Assert.Contains("--redis-ca", (await Sandbox.Run("silo")).Expect(1).Errors);
        Sandbox.Variables["GENOPHENO_REDIS_CA"] = authority.Bundle;

        var silo = await Cluster.StartSilo();
        var run = (await Sandbox.Run("run", Sandbox.Write("tiny.yaml", Tiny))).Expect(0);

        Assert.DoesNotMatch("p(@|%40)ss", silo.Process.Errors + run.Errors + run.Output);
    }

    [Fact]
    public async Task With_mutual_TLS_only_the_authoritys_certificates_get_in()
    {
        var (ours, theirs) = (new TestAuthority(Sandbox, "ours"), new TestAuthority(Sandbox, "theirs"));
        int[] ports = [TestCluster.FreePort(), TestCluster.FreePort()];
        var (member, stranger) = (ours.Issue("member"), theirs.Issue("stranger"));
        (Sandbox.Variables["GENOPHENO_TLS_CA"], Sandbox.Variables["GENOPHENO_TLS_CERT"]) = (ours.Bundle, member);
        await Cluster.StartRedis();
        await Cluster.StartSilo(slots: 0, "--silo-port", $"{ports[0]}", "--gateway-port", $"{ports[1]}");
        await Cluster.StartSilo();

        (await Sandbox.Run("run", Sandbox.Write("tiny.yaml", Tiny))).Expect(0);

        foreach (var port in ports)
        {
            var listener = Assert.Single(IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners(), listener =>
                listener.Port == port
            );
            Assert.Equal(IPAddress.Loopback, listener.Address);
            Assert.False(await IsLetIn(port, ours, null));
            Assert.False(await IsLetIn(port, ours, stranger));
        }

        Assert.True(await IsLetIn(ports[0], ours, member));
    }

    /// <summary>A silo greets a peer once it has accepted the certificate.</summary>
    private static async Task<bool> IsLetIn(int port, TestAuthority authority, string? identity)
    {
        using var connection = new TcpClient("127.0.0.1", port);
        await using var tls = new SslStream(connection.GetStream());
        try
        {
            await tls.AuthenticateAsClientAsync(
                new SslClientAuthenticationOptions
                {
                    TargetHost = "127.0.0.1",
                    CertificateChainPolicy = GenoPheno.Tracking.Pem.TrustingOnly([authority.Certificate]),
                    LocalCertificateSelectionCallback = (_, _, _, _, _) =>
                        identity is null ? null! : X509Certificate2.CreateFromPemFile(identity),
                },
                Wait.Token
            );
            return await tls.ReadAsync(new byte[1], Wait.Token).AsTask().WaitAsync(Wait.Limit, Wait.Token) > 0;
        }
        catch (Exception error) when (error is AuthenticationException or IOException)
        {
            return false;
        }
    }
}
