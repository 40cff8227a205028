apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../silo
nameSuffix: -gpu
labels:
  - pairs: {pool: gpu}
    includeSelectors: true
images:
  # Set newName to where you pushed the image.
  - {name: genopheno, newName: genopheno-cuda, newTag: 0.2.0}
patches:
  - path: gpus.yaml
