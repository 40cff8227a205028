using System.Net;
using System.Text.RegularExpressions;
using GenoPheno.Tests.Tracking;
using k8s;
using k8s.Models;

namespace GenoPheno.Tests.Cluster;

public sealed partial class KubernetesTests : ClusterTest
{
    private const int SlotsPerGpu = 4;

    [Theory]
    [InlineData("base", 1)]
    [InlineData("gpu", 2)]
    [InlineData("keda", 2)]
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
    public async Task Both_pools_roll_without_room_for_another_pod() =>
        Assert.All(
            (await Render("gpu")).OfType<V1Deployment>().Select(pool => pool.Spec.Strategy.RollingUpdate),
            update => Assert.Equal(("0", "1"), (update.MaxSurge.Value, update.MaxUnavailable.Value))
        );

    [Fact]
    public async Task No_pending_pod_counts_against_the_disruption_budget()
    {
        var objects = await Render("gpu");

        var budget = objects.OfType<V1PodDisruptionBudget>().Single().Spec;
        Assert.Equal(["silo-cpu"], Selected(objects, budget.Selector.MatchLabels));
        Assert.Null(budget.MaxUnavailable);
        Assert.Equal(("1", "AlwaysAllow"), (budget.MinAvailable.Value, budget.UnhealthyPodEvictionPolicy));
    }

    [Fact]
    public async Task A_silo_that_is_not_ready_is_not_restarted() =>
        Assert.All(
            (await Render("gpu")).OfType<V1Deployment>().Select(SiloOf),
            silo =>
                Assert.Equal(
                    ("/healthz", "/healthz", "/readyz"),
                    (silo.StartupProbe.HttpGet.Path, silo.LivenessProbe.HttpGet.Path, silo.ReadinessProbe.HttpGet.Path)
                )
        );

    [Fact]
    public async Task Only_the_gpu_pool_is_meant_to_have_gpus()
    {
        var objects = await Render("gpu");

        string? Gpus(string pool) => SiloOf(Pool(objects, pool)).Env.SingleOrDefault(variable => variable.Name == "GENOPHENO_GPUS")?.Value;
        Assert.Equal((null, "all"), (Gpus("cpu"), Gpus("gpu")));
    }

    [Fact]
    public async Task A_silos_requests_equal_its_limits() =>
        Assert.All(
            (await Render("gpu")).OfType<V1Deployment>().Select(pool => SiloOf(pool).Resources),
            resources => Assert.Equal(resources.Limits, resources.Requests)
        );

    [Fact]
    public async Task The_page_states_what_the_base_requests()
    {
        var objects = await Render("base");

        var pods = objects
            .OfType<V1Deployment>()
            .Select(pool => (pool.Spec.Replicas, pool.Spec.Template))
            .Concat(objects.OfType<V1StatefulSet>().Select(set => (set.Spec.Replicas, set.Spec.Template)));
        decimal Total(string resource) =>
            pods.Sum(each => each.Replicas!.Value * each.Template.Spec.Containers.Single().Resources.Requests[resource].ToDecimal());
        var storage = objects
            .OfType<V1PersistentVolumeClaim>()
            .Concat(objects.OfType<V1StatefulSet>().SelectMany(set => set.Spec.VolumeClaimTemplates))
            .Sum(claim => claim.Spec.Resources.Requests["storage"].ToDecimal());
        Assert.Contains(
            $"| **The base** | **{Total("cpu"):0.##}** | **{Total("memory") / (1 << 30):0.##} GiB** | **{storage / (1 << 30):0} GiB** |",
            await File.ReadAllTextAsync(Repository.PathOf("docs/kubernetes.md"), Wait.Token)
        );
    }

    /// <summary>A selector cannot be changed, and an object under a new name would leave the old one in force.</summary>
    [Fact]
    public async Task The_released_names_and_selectors_are_kept()
    {
        var objects = await Render("keda");

        static string Describe(V1ObjectMeta metadata, V1LabelSelector selector) =>
            $"{metadata.Name} {string.Join(",", selector.MatchLabels.Select(label => $"{label.Key}={label.Value}").Order())}";
        Assert.Equal(
            ["mlflow app=mlflow", "redis app=redis", "silo-cpu app=silo,pool=cpu", "silo-gpu app=silo,pool=gpu"],
            objects
                .OfType<V1Deployment>()
                .Select(pool => Describe(pool.Metadata, pool.Spec.Selector))
                .Concat(objects.OfType<V1StatefulSet>().Select(set => Describe(set.Metadata, set.Spec.Selector)))
                .Order()
        );
        Assert.Equal("silos", objects.OfType<V1PodDisruptionBudget>().Single().Metadata.Name);
        Assert.Equal("shared", objects.OfType<V1PersistentVolumeClaim>().Single().Metadata.Name);
    }

    [Fact]
    public async Task The_lines_that_a_user_may_uncomment_take_effect()
    {
        foreach (var file in Directory.GetFiles(Repository.PathOf("deploy/k8s"), "*.yaml", SearchOption.AllDirectories))
        {
            var text = await File.ReadAllTextAsync(file, Wait.Token);
            Sandbox.Write(Path.GetRelativePath(Repository.Root, file), Optional().Replace(text, ""));
        }

        var objects = await Render("gpu", Sandbox.Root);

        string? Runtime(string pool) => Pool(objects, pool).Spec.Template.Spec.RuntimeClassName;
        Assert.Equal((null, "nvidia"), (Runtime("cpu"), Runtime("gpu")));
        Assert.Contains(
            "--cors-allowed-origins=https://mlflow.example.org",
            objects.OfType<V1StatefulSet>().Single(set => set.Metadata.Name == "mlflow").Spec.Template.Spec.Containers.Single().Args
        );
    }

    [Fact]
    public async Task Keda_reaches_the_demand_while_the_gpu_pool_is_empty_and_alone_sets_its_size()
    {
        var objects = await Render("keda");

        var (scaled, gpus) = (objects.OfType<ScaledObject>().Single().Spec, Pool(objects, "gpu"));
        Assert.Equal((gpus.Metadata.Name, 0), (scaled.ScaleTargetRef["name"], scaled.MinReplicaCount));
        Assert.Null(gpus.Spec.Replicas);

        var trigger = scaled.Triggers.Single().Metadata;
        var slots = SlotsPerGpu * SiloOf(gpus).Resources.Limits["nvidia.com/gpu"].ToInt32();
        Assert.Equal(("gpu", $"{slots}"), (trigger["valueLocation"], trigger["targetValue"]));

        var url = new Uri(trigger["url"]);
        var service = objects.OfType<V1Service>().Single(each => url.Host == $"{each.Name()}.{each.Namespace()}.svc.cluster.local").Spec;
        Assert.Equal("/demand", url.AbsolutePath);
        Assert.Equal(["silo-cpu"], Selected(objects, service.Selector));

        var target = service.Ports.Single(port => port.Port == url.Port).TargetPort.Value;
        var policy = objects.OfType<V1NetworkPolicy>().Single(each => each.Name() == "from-keda").Spec;
        Assert.Equal(["silo-cpu"], Selected(objects, policy.PodSelector.MatchLabels));
        Assert.Equal(
            $"{SiloOf(Pool(objects, "cpu")).Ports.Single(port => port.Name == target).ContainerPort}",
            policy.Ingress.Single().Ports.Single().Port.Value
        );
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

    private static List<object> Parse(string yaml) =>
        KubernetesYaml.LoadAllFromString(
            yaml,
            new Dictionary<string, Type> { ["keda.sh/v1alpha1/ScaledObject"] = typeof(ScaledObject) },
            strict: true
        );

    private static V1Deployment Pool(List<object> objects, string name) =>
        objects.OfType<V1Deployment>().Single(pool => pool.Name() == $"silo-{name}");

    private static V1Container SiloOf(V1Deployment pool) => pool.Spec.Template.Spec.Containers.Single();

    private static IEnumerable<string> Selected(List<object> objects, IDictionary<string, string> labels) =>
        objects.OfType<V1Deployment>().Where(pool => labels.All(pool.Spec.Template.Metadata.Labels.Contains)).Select(pool => pool.Name());

    private async Task<List<object>> Render(string overlay, string? root = null)
    {
        var folder = Path.Combine(root ?? Repository.Root, "deploy", "k8s", overlay);
        return Parse((await Sandbox.StartProgram(Requires.Program("kubectl"), ["kustomize", folder]).Exit()).Expect(0).Output);
    }

    [GeneratedRegex("# (?=runtimeClassName:|- --cors-allowed-origins)")]
    private static partial Regex Optional();

    [GeneratedRegex(@"\$\(POD_IP\)|redis://redis:6379|http://mlflow:5000|(?<=^|=)/|(?<==)\d+$")]
    private static partial Regex PodsOwn();
}
