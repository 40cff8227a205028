# Data and the workspace. Every silo mounts it, so its storage class must offer ReadWriteMany, with atomic renames.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: shared
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 200Gi}
