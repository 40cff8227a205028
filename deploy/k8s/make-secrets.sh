#!/usr/bin/env bash
# Prints the two Secrets that the manifests need, for `kubectl apply -f -`: a password for Redis, and a certificate for
# the silos from a new CA.
set -euo pipefail

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
"$(dirname "$0")/../make-certificates.sh" "$folder"
cd "$folder"
openssl rand -hex 32 | tr -d '\n' >password

secret() { kubectl create secret generic "$@" --namespace genopheno --dry-run=client --output yaml; }
secret genopheno-redis --from-file password
echo ---
secret genopheno-tls --type kubernetes.io/tls --from-file ca.crt --from-file tls.crt --from-file tls.key
