apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: genopheno
resources:
  - namespace.yaml
  - shared-volume.yaml
  - redis.yaml
  - mlflow.yaml
  - cpu-pool
  - disruption-budget.yaml
  - network-policy.yaml
images:
  # Set newName to where you pushed the image.
  - {name: genopheno, newName: genopheno, newTag: 0.2.0}
