# The base, and a pool of silos with GPUs.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: genopheno
resources:
  - ../base
  - pool
