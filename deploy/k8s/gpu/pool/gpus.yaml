apiVersion: apps/v1
kind: Deployment
metadata:
  name: silo
spec:
  replicas: 1
  # A new pod could not start beside the old one, which holds the GPUs.
  strategy:
    rollingUpdate: {maxSurge: 0, maxUnavailable: 1}
  template:
    spec:
      tolerations:
        - {key: nvidia.com/gpu, operator: Exists, effect: NoSchedule}
      containers:
        - name: silo
          # Four slots on each GPU, and a core and 3 GB for each slot's worker.
          resources:
            requests: {cpu: "16", memory: 48Gi, nvidia.com/gpu: "4"}
            limits: {cpu: "16", memory: 48Gi, nvidia.com/gpu: "4"}
