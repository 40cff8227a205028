using System.Diagnostics;
using System.Security.Cryptography.X509Certificates;
using GenoPheno.Tracking.Shipping;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace GenoPheno.Tests.Tracking;

public sealed class SyncTests : IAsyncLifetime
{
    private const string Name = "it's 100% <mine>";
    private const string Secret = "s3cr3t-value";

    private static readonly string[] Traits = ["YPD:37C", "YPD_37C", "growth (30 °C) %", ".."];

    private readonly Sandbox _sandbox = new();
    private StandInServer _server = null!;

    private MlflowReader Reader => new(_server.Url);

    public async ValueTask InitializeAsync()
    {
        _server = await StandInServer.Start();
        var rows = Enumerable
            .Range(0, 64)
            .Select(row => $"{Convert.ToString(row, 2).PadLeft(6, '0')},{row}.5,{row % 7}.5,{row % 5}.5,{row % 9}.5\n");
        _sandbox.Write("cross.csv", $"seq,{string.Join(',', Traits)}\n{string.Concat(rows)}");
        var yaml =
            $"name: {Name}\ndata: {{genotypes: cross.csv, phenotypes: cross.csv}}\nparameters: {{model: [linear, multi-attention], epochs: 2}}";
        (await _sandbox.Run("run", _sandbox.Write("sweep.yaml", yaml))).Expect(0);
    }

    public async ValueTask DisposeAsync()
    {
        _sandbox.Dispose();
        await (_server?.DisposeAsync() ?? default);
    }

    [Fact]
    public async Task Any_trait_gets_a_key_of_its_own_and_another_sweep_shows_the_experiments_as_reused()
    {
        (await _sandbox.Run("run", "sweep.yaml", "--set", "name=again", "--mlflow", _server.Url)).Expect(0);

        var sweep = _sandbox.View("again");
        var children = await Reader.AssertMirrors(sweep, "FINISHED");
        Assert.All(children.Values, child => Assert.Equal("true", child.Tags["genopheno.reused"]));
        foreach (var environment in sweep.Experiments[^1].Result!.Environments)
        {
            Assert.Equal(
                [(0, environment.TestR2)],
                await Reader.History(children[sweep.Experiments[^1].Config.Id], MetricKey.For("test_r2", environment.Name))
            );
        }
    }

    [Fact]
    public async Task Artifacts_go_to_a_file_location_and_another_scheme_is_explained_once()
    {
        await using var other = await StandInServer.Start();
        (_server.ArtifactRoot, other.ArtifactRoot) = (new Uri(_sandbox.PathOf("artifact store")).AbsoluteUri, "s3://bucket");

        (await Sync()).Expect(0);
        var elsewhere = (await _sandbox.Run("sync", Name, "--mlflow", other.Url)).Expect(0);

        await Reader.AssertMirrors(_sandbox.View(Name), "FINISHED");
        Assert.Contains("--serve-artifacts", Assert.Single(elsewhere.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Equal(6, (await new MlflowReader(other.Url).Runs(Name)).Count(run => run.Status == "FINISHED"));
    }

    [Fact]
    public async Task Refusals_name_their_remedy_and_Retry_After_is_obeyed()
    {
        _server.Intercept = context => StandInServer.Answer(context, 403, "Invalid Host header - possible DNS rebinding attack detected");
        Assert.Contains("add '127.0.0.1:*' to the server's --allowed-hosts", (await Sync()).Expect(1).Errors);

        var arrivals = new System.Collections.Concurrent.ConcurrentQueue<long>();
        _server.Intercept = context =>
        {
            arrivals.Enqueue(Stopwatch.GetTimestamp());
            context.Response.Headers.RetryAfter = "2";
            return arrivals.Count == 1 && StandInServer.Answer(context, 429);
        };
        (await Sync()).Expect(0);
        Assert.True(Stopwatch.GetElapsedTime(arrivals.First(), arrivals.ElementAt(1)) > TimeSpan.FromSeconds(1.9));

        var id = await Reader.ExperimentId(Name);
        await Reader.Call("experiments/delete", new { experiment_id = id });
        Assert.Contains($"mlflow experiments restore -x {id}", (await Sync()).Expect(1).Errors);
    }

    [Theory]
    [InlineData("password")]
    [InlineData("token")]
    [InlineData("url")]
    public async Task Credentials_are_sent_and_never_kept(string kind)
    {
        var encoded = Convert.ToBase64String(System.Text.Encoding.UTF8.GetBytes($"lab:{Secret}"));
        _server.Intercept = context =>
            context.Request.Headers.Authorization != (kind == "token" ? $"Bearer {Secret}" : $"Basic {encoded}")
            && StandInServer.Answer(context, 401);
        Assert.Contains(
            "set MLFLOW_TRACKING_USERNAME and MLFLOW_TRACKING_PASSWORD, or MLFLOW_TRACKING_TOKEN",
            (await Sync()).Expect(1).Errors
        );
        _sandbox.Variables["MLFLOW_TRACKING_USERNAME"] = "lab";
        _sandbox.Variables[$"MLFLOW_TRACKING_{kind.ToUpperInvariant()}"] = Secret;
        _sandbox.Variables["GENOPHENO_LOG"] = "debug";

        var run = (
            await _sandbox.Run(
                "run",
                "sweep.yaml",
                "--mlflow",
                kind == "url" ? _server.Url.Replace("//", $"//lab:{Secret}@", StringComparison.Ordinal) : _server.Url
            )
        ).Expect(0);

        _server.Intercept = _ => false;
        var runs = await Reader.Runs(Name);
        var written = Directory
            .GetFiles(_sandbox.Workspace.Root, "*", SearchOption.AllDirectories)
            .Select(File.ReadAllText)
            .Concat(runs.Select(each => $"{each.Json}"))
            .Append(run.Errors + run.Output);
        Assert.Equal(6, runs.Count);
        Assert.DoesNotContain(written, text =>
            text.Contains(Secret, StringComparison.Ordinal) || text.Contains(encoded, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_private_CA_and_a_client_certificate_are_honoured()
    {
        var authority = new TestAuthority(_sandbox, "lab");
        await using var secure = await StandInServer.Start(
            new HttpsConnectionAdapterOptions
            {
                ServerCertificate = GenoPheno.Tracking.Pem.Identity(authority.Issue("server"), _sandbox.PathOf("lab/server.pem"), "server"),
                ClientCertificateMode = ClientCertificateMode.RequireCertificate,
                ClientCertificateValidation = (certificate, _, _) =>
                    certificate.GetNameInfo(X509NameType.SimpleName, forIssuer: false) == "client",
            }
        );
        Task<Finished> SyncSecurely() => _sandbox.Run("sync", Name, "--mlflow", secure.Url);

        Assert.Contains("MLFLOW_TRACKING_SERVER_CERT_PATH", (await SyncSecurely()).Expect(1).Errors);
        _sandbox.Variables["MLFLOW_TRACKING_SERVER_CERT_PATH"] = authority.Bundle;
        (await SyncSecurely()).Expect(1);
        _sandbox.Variables["MLFLOW_TRACKING_CLIENT_CERT_PATH"] = authority.Issue("client");
        (await SyncSecurely()).Expect(0);
    }

    private Task<Finished> Sync() => _sandbox.Run("sync", Name, "--mlflow", _server.Url);
}
