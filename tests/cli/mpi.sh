#!/usr/bin/env bash
# liftcount-mpi on one machine against the one-process answer.   usage: mpi.sh MPIRUN FOLDER_OF_PROGRAMS
set -u
source "$(dirname "$0")/checks.sh"
lc=$2/liftcount
spread=$2/liftcount-mpi
# Open MPI, over shared memory and loopback only.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader \
  OMPI_MCA_oob_tcp_if_include=lo PMIX_MCA_ptl_tcp_if_include=lo OMPI_MCA_plm_rsh_agent=false
mpirun=(timeout 120 "$1" --oversubscribe --bind-to none)
cd "$(dirname "$0")/../../examples/models" || exit 1

for ranks in 2 3; do
  for arguments in 'count connected.wfomcs -n 300' 'count connected-2n-edges.wfomcs -n 1..40' \
    'graph tutte --complete 25' 'count dag.wfomcs -n 50 --mod 1000003'; do
    # shellcheck disable=SC2086
    prints "$("$lc" $arguments)" "${mpirun[@]}" -n $ranks "$spread" $arguments </dev/null
  done
done
prints 26704 "${mpirun[@]}" -n 2 "$spread" count - <connected.wfomcs

# Ranks with different kernels agree on one; a rank that fails ends the run.
count=("$spread" count dag.wfomcs -n 200)
prints "$("$lc" count dag.wfomcs -n 200)" "${mpirun[@]}" -n 1 "${count[@]}" : -n 1 env LIFTCOUNT_KERNEL=portable "${count[@]}" </dev/null
refuses 2 'LIFTCOUNT_KERNEL' "${mpirun[@]}" -n 2 "${count[@]}" : -n 1 env LIFTCOUNT_KERNEL=abacus "${count[@]}" </dev/null
finish
