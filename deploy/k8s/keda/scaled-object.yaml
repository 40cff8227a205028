apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: silo-gpu
spec:
  scaleTargetRef: {name: silo-gpu}
  minReplicaCount: 0
  # No more than the cluster has room for, or can add nodes for: a Pending pod holds up a rolling update.
  maxReplicaCount: 4
  pollingInterval: 15
  # Seconds without demand before the last pod goes. The next may need a new node, and the image pulled again.
  cooldownPeriod: 600
  triggers:
    - type: metrics-api
      metricType: AverageValue
      metadata:
        url: http://demand.genopheno.svc.cluster.local:8080/demand
        valueLocation: gpu
        # The slots of one pod: four on each of its four GPUs.
        targetValue: "16"
