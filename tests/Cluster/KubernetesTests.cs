using System.Net;
using System.Text.RegularExpressions;
using GenoPheno.Tests.Tracking;
using k8s;
using k8s.Models;

namespace GenoPheno.Tests.Cluster;

public sealed partial class KubernetesTests : ClusterTest
{
    [Theory]
    [InlineData("base", 1)]
    [InlineData("gpu", 2)]
    public async Task The_manifests_render_and_parse_strictly(string overlay, int pools)
    {
        var objects = await Render(overlay);

        var silos = objects.OfType<V1Deployment>().ToList();
        Assert.Equal(pools, silos.DistinctBy(pool => pool.Spec.Selector.MatchLabels["pool"]).Count());
        Assert.Equal(pools - 1, silos.Count(pool => pool.Spec.Template.Spec.Containers[0].Resources.Limits.ContainsKey("nvidia.com/gpu")));
        Assert.All(
            silos.Select(pool => pool.Spec.Template.Spec).Concat(objects.OfType<V1StatefulSet>().Select(set => set.Spec.Template.Spec)),
            pod =>
            {
                Assert.True(pod.SecurityContext.RunAsNonRoot);
                Assert.All(pod.Containers, container =>
                    Assert.DoesNotContain(null, (object?[])[container.ReadinessProbe, container.LivenessProbe, container.Resources?.Limits])
                );
            }
        );
        Assert.Single(objects.OfType<V1PodDisruptionBudget>());
        Assert.NotEmpty(objects.OfType<V1NetworkPolicy>());
    }

    [Fact]
    public void A_misspelt_field_would_not_parse() =>
        Assert.ThrowsAny<YamlDotNet.Core.YamlException>(() => Parse("apiVersion: v1\nkind: Service\nspec: {selektor: {}}"));

    /// <summary>Only what the pod would supply is replaced: its address and ports, its mounts, and the two services.</summary>
    [Fact]
    public async Task A_silo_with_the_manifests_arguments_and_variables_passes_its_probes()
    {
        Requires.Program("openssl");
        var objects = await Render("base");
        var script = await Sandbox.StartProgram(Repository.PathOf("deploy/k8s/make-secrets.sh"), []).Exit();
        var secrets = Parse(script.Expect(0).Output).Cast<V1Secret>().ToDictionary(secret => secret.Metadata.Name, secret => secret.Data);
        var pod = objects.OfType<V1Deployment>().Single().Spec.Template.Spec;
        var container = pod.Containers.Single();
        foreach (var volume in pod.Volumes.Where(volume => volume.Secret is not null))
        {
            var mount = container.VolumeMounts.Single(mount => mount.Name == volume.Name).MountPath;
            secrets[volume.Secret.SecretName].ToList().ForEach(file => Sandbox.Write($".{mount}/{file.Key}", file.Value));
        }

        string Secret(V1SecretKeySelector key) => System.Text.Encoding.UTF8.GetString(secrets[key.Name][key.Key]);
        var redis = objects.OfType<V1StatefulSet>().Single(set => set.Metadata.Name == "redis").Spec.Template.Spec.Containers.Single();
        await Cluster.StartRedis([
            .. redis.Args.Select(word =>
                word == "/data" ? "."
                : word == "$(REDIS_PASSWORD)" ? Secret(redis.Env[0].ValueFrom.SecretKeyRef)
                : word
            ),
        ]);
        await using var mlflow = await StandInServer.Start();
        var ports = container.Ports.ToDictionary(port => $"{port.ContainerPort}", _ => TestCluster.FreePort());
        string Local(string text) =>
            PodsOwn()
                .Replace(text, found => found.Value switch
                    {
                        "$(POD_IP)" => "127.0.0.1",
                        "redis://redis:6379" => Cluster.Url,
                        "http://mlflow:5000" => mlflow.Url,
                        "/" => $"{Sandbox.Root}/",
                        var port => $"{ports[port]}",
                    });
        foreach (var variable in container.Env.Where(variable => variable.ValueFrom?.FieldRef is null))
        {
            Sandbox.Variables[variable.Name] = variable.ValueFrom is { } source ? Secret(source.SecretKeyRef) : Local(variable.Value);
        }

        await TestCluster.Joined(Sandbox.Start([.. container.Args.Select(Local)]));

        using var http = new HttpClient(new HttpClientHandler { UseProxy = false });
        Uri Address(string port, string path) =>
            new($"http://127.0.0.1:{ports[$"{container.Ports.Single(named => named.Name == port).ContainerPort}"]}{path}");
        foreach (
            var probe in new[] { container.StartupProbe, container.ReadinessProbe, container.LivenessProbe }.Select(probe => probe.HttpGet)
        )
        {
            Assert.Equal(HttpStatusCode.OK, (await http.GetAsync(Address(probe.Port.Value, probe.Path), Wait.Token)).StatusCode);
        }

        const string Yaml = "name: piped\ndata: {individuals: 100}\nparameters: {loci: 8, model: linear}";
        Assert.Contains(mlflow.Url, (await Sandbox.StartProgram(Repository.Command, ["run", "-"], input: Yaml).Exit()).Expect(0).Errors);
        var metrics = (await http.GetStringAsync(Address("http", "/metrics"), Wait.Token)).Split('\n');
        Assert.Superset(
            new HashSet<string> { "genopheno_busy_slots 0", "genopheno_attempts_total{outcome=\"finished\"} 1" },
            metrics.ToHashSet()
        );
        Assert.Contains(metrics, line => line.StartsWith("genopheno_queue_length ", StringComparison.Ordinal));
    }

    private static List<object> Parse(string yaml) => KubernetesYaml.LoadAllFromString(yaml, strict: true);

    private async Task<List<object>> Render(string overlay) =>
        Parse(
            (await Sandbox.StartProgram(Requires.Program("kubectl"), ["kustomize", Repository.PathOf($"deploy/k8s/{overlay}")]).Exit())
                .Expect(0)
                .Output
        );

    [GeneratedRegex(@"\$\(POD_IP\)|redis://redis:6379|http://mlflow:5000|(?<=^|=)/|(?<==)\d+$")]
    private static partial Regex PodsOwn();
}
