#!/usr/bin/env bash
# Gives the shared volume to the silos' user, for a storage class that ignores fsGroup. Run it once, after `kubectl apply`.
# It changes the owner of the volume's top folder, and of the workspace if there is one.
#
# That takes a pod that runs as root, which the namespace forbids. The rule is lowered to `baseline` for the moment in which
# that pod is created, and then put back.
set -euo pipefail

namespace=${1:-genopheno}
rule='pod-security.kubernetes.io/enforce'
pod=own-volume

kube() { kubectl --namespace "$namespace" "$@"; }
silos() { kube get deployment silo-cpu --output "jsonpath={.spec.template.spec.$1}"; }

owner=$(silos securityContext.runAsUser):$(silos securityContext.runAsGroup)
image=$(silos 'containers[0].image')
pull_policy=$(silos 'containers[0].imagePullPolicy')
pull_secrets=$(silos imagePullSecrets)
level=$(kube get namespace "$namespace" --output "jsonpath={.metadata.labels.${rule//./\\.}}")

enforce() {
  [ "$level" = restricted ] || return 0
  # Shown only on failure, since Kubernetes warns of the pod that it has just admitted.
  said=$(kube label --overwrite namespace "$namespace" "$rule=$1" 2>&1) || { echo "$said" >&2; return 1; }
}
remove_pod() { kube delete pod "$pod" --ignore-not-found >/dev/null; }

remove_pod
trap 'enforce restricted; remove_pod' EXIT
enforce baseline
kube create --filename - >/dev/null <<YAML
apiVersion: v1
kind: Pod
metadata:
  name: $pod
spec:
  restartPolicy: Never
  automountServiceAccountToken: false
  imagePullSecrets: ${pull_secrets:-[]}
  containers:
    - name: chown
      image: $image
      imagePullPolicy: $pull_policy
      command: [sh, -ec, "chown $owner /shared; if [ -d /shared/results ]; then chown -hR $owner /shared/results; fi"]
      resources:
        limits: {cpu: 100m, memory: 64Mi}
      securityContext:
        runAsUser: 0
        allowPrivilegeEscalation: false
        readOnlyRootFilesystem: true
        seccompProfile: {type: RuntimeDefault}
        capabilities: {drop: [ALL], add: [CHOWN, DAC_OVERRIDE]}
      volumeMounts:
        - {name: shared, mountPath: /shared}
  volumes:
    - name: shared
      persistentVolumeClaim: {claimName: shared}
YAML
enforce restricted

while ((SECONDS < 600)); do
  case $(kube get pod "$pod" --output 'jsonpath={.status.phase}') in
  Succeeded)
    echo "The shared volume belongs to $owner. The silos join when they next try."
    exit 0
    ;;
  Failed)
    kube logs "$pod" >&2
    echo "The volume refuses root, as NFS does with root_squash. On its server, run: chown $owner FOLDER" >&2
    exit 1
    ;;
  esac
  sleep 1
done
kube describe pod "$pod" >&2
echo "The pod that changes the owner has not finished in ten minutes; its events are above." >&2
exit 1
