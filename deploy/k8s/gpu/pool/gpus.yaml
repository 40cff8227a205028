apiVersion: apps/v1
kind: Deployment
metadata:
  name: silo
spec:
  replicas: 1
  # A node's first pull of the image can outlast the default ten minutes.
  progressDeadlineSeconds: 1800
  template:
    spec:
      # Uncomment this if `kubectl get runtimeclass` lists nvidia. Where it does not, the pods would be refused.
      # runtimeClassName: nvidia
      tolerations:
        - {key: nvidia.com/gpu, operator: Exists, effect: NoSchedule}
      containers:
        - name: silo
          env:
            # A pod that can use no GPU is then not Ready, where it would otherwise train on its CPU.
            - {name: GENOPHENO_GPUS, value: all}
          # Four slots on each GPU, and a core and 3 GB for each slot's worker.
          resources:
            requests: {cpu: "16", memory: 48Gi, nvidia.com/gpu: "4"}
            limits: {cpu: "16", memory: 48Gi, nvidia.com/gpu: "4"}
