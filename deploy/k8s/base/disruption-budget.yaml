# An evicted silo loses nothing, but the cluster should never be without one.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: silos
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: silo}
