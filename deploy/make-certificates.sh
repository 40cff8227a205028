#!/usr/bin/env bash
# Writes ca.crt, tls.crt and tls.key into FOLDER: a certificate for a cluster's silos and clients, from a new CA.
# The CA's key is thrown away, so nothing else can ever be issued under it.
set -euo pipefail
umask 077

out=${1:?usage: make-certificates.sh FOLDER}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

new_key=(-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes)
{
  openssl req -x509 "${new_key[@]}" -keyout "$scratch/ca.key" -out "$out/ca.crt" -days 1825 -subj '/CN=genopheno CA' \
    -addext basicConstraints=critical,CA:TRUE &&
    openssl req "${new_key[@]}" -keyout "$out/tls.key" -out "$scratch/tls.csr" -subj /CN=genopheno &&
    openssl x509 -req -in "$scratch/tls.csr" -CA "$out/ca.crt" -CAkey "$scratch/ca.key" -set_serial 1 -out "$out/tls.crt" \
      -days 1825 -extfile <(echo extendedKeyUsage=serverAuth,clientAuth)
} 2>"$scratch/openssl.log" || { cat "$scratch/openssl.log" >&2; exit 1; }
