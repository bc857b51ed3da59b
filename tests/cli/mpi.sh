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

# Rounded sums over configurations: the ranks share a count's boxes, and a distribution's splits.
cat >"$scratch/habits.mln" <<'END'
0.004 friends(X,Y) & smokes(X) -> smokes(Y)
0.003 friends(X,Y) & drinks(X) -> drinks(Y)
0.5 smokes(X) & drinks(X)
person = 120
smokes(person0)
END
shows 'walk over the configurations' "$lc" explain "$scratch/habits.mln"
for ranks in 2 3; do
  for arguments in 'count' 'count --digits 50' 'prob --query drinks(person1)' 'dist --of smokes'; do
    # shellcheck disable=SC2086
    prints "$("$lc" $arguments "$scratch/habits.mln")" \
      "${mpirun[@]}" -n $ranks "$spread" $arguments "$scratch/habits.mln" </dev/null
  done
done
prints 26704 "${mpirun[@]}" -n 2 "$spread" count - <connected.wfomcs

# Ranks with different kernels agree on one; a rank that fails ends the run.
count=("$spread" count dag.wfomcs -n 200)
prints "$("$lc" count dag.wfomcs -n 200)" "${mpirun[@]}" -n 1 "${count[@]}" : -n 1 env LIFTCOUNT_KERNEL=portable "${count[@]}" </dev/null
refuses 2 'LIFTCOUNT_KERNEL' "${mpirun[@]}" -n 2 "${count[@]}" : -n 1 env LIFTCOUNT_KERNEL=abacus "${count[@]}" </dev/null
prints "$("$lc" count dag.wfomcs -n 200)" "${mpirun[@]}" -n 1 env LIFTCOUNT_ROUTE_SEED=1 "${count[@]}" : \
  -n 1 env LIFTCOUNT_ROUTE_SEED=2 "${count[@]}" --threads 3 </dev/null

# once STATUS PATTERN COMMAND...: it ends with that status, and exactly one line matches.
once() {
  local status=$1 pattern=$2
  shift 2
  "$@" >"$scratch/out" 2>"$scratch/err" </dev/null
  [ $? = "$status" ] && [ "$(cat "$scratch/out" "$scratch/err" | grep -Eo -- "$pattern" | wc -l)" = 1 ]
  verdict $? "$* should end with status $status and say once: $pattern"
}

three=("${mpirun[@]}" -n 3 "$spread")
once 0 'Usage:' "${three[@]}" --help
once 0 'liftcount [0-9]' "${three[@]}" --version
once 0 'warning:' "${three[@]}" count connected.wfomcs --with 'Acyclic[E]'
once 2 'not expected' "${three[@]}" count dag.wfomcs --abacus
once 2 'needs a whole number' "${three[@]}" count dag.wfomcs --mod 1
once 2 'cannot open' "${three[@]}" count absent.wfomcs
once 3 'past the limits' "${three[@]}" count dag.wfomcs -n 2000 --memory 1K
# Faults that rank 0 does not have, while it waits for the others.
once 2 'LIFTCOUNT_KERNEL' "${mpirun[@]}" -n 1 "${count[@]}" : -n 2 env LIFTCOUNT_KERNEL=abacus "${count[@]}"
once 2 'not expected' "${mpirun[@]}" -n 1 "${count[@]}" : -n 1 "${count[@]}" --abacus

# Two ranks have half of the memory each, unless they are told otherwise.
limit_of() { "$@" count dag.wfomcs -n 9000 --time-limit 1 2>&1 </dev/null | grep -Eo 'limits of [0-9.]+ [A-Za-z]+'; }
bytes_of() { limit_of "$@" | awk '{ print $3 * 1024 ^ index("KMGT", substr($4, 1, 1)) }'; }
prints 2 awk -v one="$(bytes_of "$lc")" -v two="$(bytes_of "${mpirun[@]}" -n 2 "$spread")" \
  'BEGIN { printf "%.0f", one / two }'
once 3 'limits of 3 MiB' "${three[@]}" count dag.wfomcs -n 9000 --memory 3M
finish
