#!/usr/bin/env bash
# sbatch [OPTION...] silos.sbatch FOLDER [SWEEP.yaml]
#
# An array of silos for the cluster that `init` made in FOLDER. The first of them submits the sweep. Each leaves when there is
# nothing left to do, and checkpoints before its time is up; submit the same command again to go on.
#
# Options on sbatch's command line override these.
#SBATCH --job-name=genopheno
#SBATCH --array=1-4
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --mem=16G
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@60
#SBATCH --output=genopheno-%A_%a.log
#SBATCH --open-mode=append
set -euo pipefail

refuse() { echo "silos.sbatch: $*" >&2 && exit 2; }

(($# == 1 || $# == 2)) || refuse "usage: sbatch [OPTION...] silos.sbatch FOLDER [SWEEP.yaml]"
[ -r "$1/settings" ] || refuse "$1/settings cannot be read on $HOSTNAME; make the folder with \`init\`, where every node sees it"
folder=$1 sweep=${2-}
# shellcheck source=/dev/null
source "$folder/settings"
[ "${SLURM_ARRAY_TASK_ID-}" = "${SLURM_ARRAY_TASK_MIN-}" ] || sweep=

# A node has several addresses, and its name often stands for loopback. The one that reaches Redis is on the cluster's network.
own_address() {
  local host=${GENOPHENO_CLUSTER#*://} redis
  host=${host##*@}
  redis=$(getent ahostsv4 "${host%%[:/]*}" | awk 'NR == 1 { print $1 }') &&
    PATH=$PATH:/usr/sbin:/sbin ip -oneline route get "$redis" | grep -oP ' src \K\S+'
}
address=${GENOPHENO_ADVERTISE:-$(own_address)} || refuse "$HOSTNAME finds no route to Redis; set GENOPHENO_ADVERTISE in $folder/settings"

# Where SLURM does not confine a job, the silo would size itself for the whole node.
export DOTNET_PROCESSOR_COUNT=${SLURM_CPUS_ON_NODE:?this script is for sbatch}
megabytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * SLURM_CPUS_ON_NODE))}
if ((megabytes > 0)); then
  # Three quarters, as .NET takes of a container's limit.
  printf -v DOTNET_GCHeapHardLimit '0x%X' $(((megabytes << 20) * 3 / 4))
  export DOTNET_GCHeapHardLimit
fi
# Nor may it take GPUs that are other jobs'.
if [ -n "${SLURM_JOB_GPUS-}" ]; then gpus=${GENOPHENO_GPUS:-all}; else gpus=none; fi

# A sweep can be submitted only once a silo has joined, which may be hours after sbatch was called.
submit() {
  until genopheno status >/dev/null 2>&1; do
    kill -0 $$ 2>/dev/null || return
    sleep 1
  done
  genopheno run "$sweep" --detach || echo "silos.sbatch: $sweep was not submitted" >&2
}
if [ -n "$sweep" ]; then
  # Large data take minutes to prepare, and the silo would leave as idle meanwhile. A bad sweep file ends the job here.
  env -u GENOPHENO_CLUSTER genopheno plan "$sweep" >/dev/null
  submit &
fi

# The silo takes this shell's place, so that it gets each of SLURM's signals once: on a second, it would leave at once.
exec genopheno silo --advertise "$address" --data-dir "$folder/data" --gpus "$gpus" --exit-when-idle "${IDLE_SECONDS:-120}"
