# The base, and a pool of silos with GPUs that KEDA scales from zero.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: genopheno
resources:
  - ../gpu
  - demand.yaml
  - scaled-object.yaml
patches:
  # The count is KEDA's. One in the manifest would be put back by every `kubectl apply`.
  - target: {kind: Deployment, name: silo-gpu}
    patch: |
      - {op: remove, path: /spec/replicas}
