using k8s.Models;

namespace GenoPheno.Tests.Cluster;

/// <summary>The fields of KEDA's resource that the overlay uses, so that it is parsed as strictly as Kubernetes's own.</summary>
internal sealed class ScaledObject : k8s.KubernetesObject
{
    public V1ObjectMeta Metadata { get; set; } = new();

    public Scaling Spec { get; set; } = new();

    internal sealed class Scaling
    {
        public Dictionary<string, string> ScaleTargetRef { get; set; } = [];

        public int? MinReplicaCount { get; set; }

        public int? MaxReplicaCount { get; set; }

        public int? PollingInterval { get; set; }

        public int? CooldownPeriod { get; set; }

        public List<Trigger> Triggers { get; set; } = [];
    }

    internal sealed class Trigger
    {
        public string? Type { get; set; }

        public string? MetricType { get; set; }

        public Dictionary<string, string> Metadata { get; set; } = [];
    }
}
