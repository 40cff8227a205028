# One pool of silos. The base and the GPU overlay each make their own from it.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
