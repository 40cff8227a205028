# Any silo answers for the whole cluster. Those of the CPU pool are there when the GPU pool is empty.
apiVersion: v1
kind: Service
metadata:
  name: demand
spec:
  selector: {app: silo, pool: cpu}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: from-keda
spec:
  podSelector:
    matchLabels: {app: silo, pool: cpu}
  policyTypes: [Ingress]
  ingress:
    - from:
        # Where KEDA is installed.
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: keda}
      ports:
        - {port: 8080}
