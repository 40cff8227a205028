apiVersion: v1
kind: Namespace
metadata:
  name: genopheno
  labels:
    pod-security.kubernetes.io/enforce: restricted
