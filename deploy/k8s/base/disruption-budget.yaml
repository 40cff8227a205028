# An evicted silo loses nothing, but the cluster should never be without one. The CPU pool sees to that, so the GPU pool has no
# budget. This counts the silos that stay: maxUnavailable would be used up by a pod that is Pending, and block every eviction.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: silos
spec:
  minAvailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app: silo, pool: cpu}
