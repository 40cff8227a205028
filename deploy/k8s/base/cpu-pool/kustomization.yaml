apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../silo
nameSuffix: -cpu
labels:
  - pairs: {pool: cpu}
    includeSelectors: true
