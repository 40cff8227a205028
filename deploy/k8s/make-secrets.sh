#!/usr/bin/env bash
# Prints the two Secrets that the manifests need, for `kubectl apply -f -`: a password for Redis, and a certificate for
# the silos from a new CA. The CA's key is thrown away, so nothing else can ever be issued under it.
set -euo pipefail

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

new_key=(-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes)
{
  openssl req -x509 "${new_key[@]}" -keyout ca.key -out ca.crt -days 1825 -subj '/CN=genopheno CA' \
    -addext basicConstraints=critical,CA:TRUE
  openssl req "${new_key[@]}" -keyout tls.key -out tls.csr -subj /CN=genopheno
  openssl x509 -req -in tls.csr -CA ca.crt -CAkey ca.key -set_serial 1 -out tls.crt -days 1825 \
    -extfile <(echo extendedKeyUsage=serverAuth,clientAuth)
} 2>openssl.log || { cat openssl.log >&2; exit 1; }
openssl rand -hex 32 | tr -d '\n' >password

secret() { kubectl create secret generic "$@" --namespace genopheno --dry-run=client --output yaml; }
secret genopheno-redis --from-file password
echo ---
secret genopheno-tls --type kubernetes.io/tls --from-file ca.crt --from-file tls.crt --from-file tls.key
