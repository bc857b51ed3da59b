#!/usr/bin/env bash
# The liftcount program, as its users call it.   usage: program.sh PROGRAM
set -u
source "$(dirname "$0")/checks.sh"
lc=$1
cd "$(dirname "$0")/../../examples/models" || exit 1
echo '\forall X: (P(X)) V = 3 0.5 1 P' >"$scratch/eighth.wfomcs"
printf '0.4 P(X)\nv = 3\n' >"$scratch/coins.mln"

prints 26704 "$lc" count connected.wfomcs
prints $'0 0\n1 1\n2 1\n3 4' "$lc" count connected.wfomcs -n 0..3
prints 1296 "$lc" count - --with 'Tree[E]' --engine paper --threads 1 <graph.wfomcs
prints 592 "$lc" count connected.wfomcs -n 8 --mod 1000
prints 2.52e+08 "$lc" count connected.wfomcs -n 8 --digits 3
prints $'3 4.0e+00\n4 3.8e+01' "$lc" count connected.wfomcs -n 3..4 --digits 2
prints '{"n": 6, "count": "26704"}' "$lc" count connected.wfomcs --format json
prints '\frac{1}{8}' "$lc" count "$scratch/eighth.wfomcs" --format latex
prints 1 "$lc" count "$scratch/eighth.wfomcs" --mod 7
prints 1 "$lc" count - --mod 10 <<<'\forall X: (P(X) | ~P(X)) V = 3 0.5 0.5 P'
prints 'u^3 + 6*u^2 + 13*u + 8' "$lc" poly wcp graph.wfomcs -p E -n 3
prints 'u^3 + u^2 + 3*u + 3' "$lc" poly wcp graph.wfomcs -p E -n 3 --mod 5
prints $'1 0 1\n1 1 1\n2 0 2\n2 1 3\n2 2 1' "$lc" poly wcp graph.wfomcs -p E -n 1..2 --format terms
prints 3781503 "$lc" poly sscp digraph.wfomcs -p E --at u=0,v=-2
prints 'x^2 + x + y' "$lc" poly tutte graph.wfomcs -p E -n 3 --with '|E| = n*(n-1)'
prints 'x^3 + 3*x^2 + 4*x*y + 2*x + y^3 + 3*y^2 + 2*y' "$lc" graph tutte --complete 4
prints 2000 "$lc" graph tutte petersen.txt --at x=1,y=1
prints '7*p^6 - 18*p^5 + 12*p^4' "$lc" graph reliability --multipartite 2,3
prints '1/2*x^2 - 1/2*x' "$lc" graph strict-chromatic - <<<'a -> b'
prints $'x^2 + x + y\nx' "$lc" graph tutte - <<<$'Bw\nA_'
prints 'x - 1' "$lc" graph flow - --multigraph <<<$'a b\nb a'
prints $'1669/2048\n1/2' "$lc" prob graph.wfomcs --query 'Connected[E]' --query 'E(V0,V1)'
prints 5.98687660112452e-01 "$lc" prob "$scratch/coins.mln" --query 'P(v0)'
prints $'6 8/19\n8 15/38\n10 3/19\n12 1/38' "$lc" dist connected.wfomcs -n 4 --of E --normalize
shows '^2 \|#{25} {25} 19$' "$lc" dist graph.wfomcs -n 4 --of 'Components[E]' --format chart
shows '^Route: DP over missing witnesses' "$lc" explain connected-cubic.wfomcs -n 100
shows '^digraph' "$lc" explain smokers.mln --format dot
shows 'warning:.*TwoColorable' "$lc" count dag.wfomcs --with 'Bipartite[E]'
shows 'warning: at n = 5 .*twice' "$lc" count connected.wfomcs -n 4..5 --with '|E| = n'
shows 'warning:.*twice' "$lc" prob graph.wfomcs --query '|E| = 3'
shows 'warning:.*A is read as a variable' "$lc" count - <<<'P(A). V = {A, B}'
shows 'warning:.*--input counted' "$lc" graph tutte - <<<$'3 1\n0 1'
prints 'x^3 - x^2' "$lc" graph chromatic - --input counted --ignore-weights <<<$'3 1\n0 1 2.5'
prints $'x^2\nx' "$lc" graph tutte - --input sparse6 <<<$'BW\n:An'
prints '' "$lc" graph tutte - --input graph6 </dev/null
prints x "$lc" graph tutte - --input dot <<<'graph { a -- b }'
prints y "$lc" graph tutte - --input mtx <<<$'%%MatrixMarket matrix coordinate pattern general\n1 1 1\n1 1'
prints '1 2' "$lc" dist - --of PRED01 --with 'PRED1(V0,V1) | PRED(V1,V0)' <<<'\forall X: (~PRED(X,X)) V = 2'
prints $'3 & 4 \\\\\n4 & 38 \\\\' "$lc" count connected.wfomcs -n 3..4 --format latex
prints '1 & u + 1 \\' "$lc" poly wcp graph.wfomcs -p E -n 1..1 --format latex
prints '1 & 0 & 1 \\' "$lc" dist graph.wfomcs --of E -n 1..1 --format latex
shows '"query": "E\(V0,V1\) # é"' "$lc" prob graph.wfomcs --query $'E(V0,V1) # \xe9' --format json
shows 'Exit status' "$lc" --help

expected=$("$lc" count dag.wfomcs -n 90)
for kernel in portable ifma-model; do
  prints "$expected" env LIFTCOUNT_KERNEL=$kernel "$lc" count dag.wfomcs -n 90
  shows "with the $kernel kernel" env LIFTCOUNT_KERNEL=$kernel "$lc" explain dag.wfomcs
done

for command in count poly graph prob dist sample explain; do
  example=$("$lc" "$command" --help | sed -n 's/^ *liftcount \('"$command"' .*<<<.*\)/\1/p')
  shows . bash -c "\"\$0\" $example" "$lc"
done

named=$'\\forall X: (P(X) | Q(X))\nV = 1\nred 1 P\n2*deep_blue -1 Q'
prints '2*deep_blue*red + 2*deep_blue - red' "$lc" count - <<<"$named"
prints '2 \mathit{deep\_blue} \mathit{red} + 2 \mathit{deep\_blue} - \mathit{red}' "$lc" count - --format latex <<<"$named"
prints $'0 0 1\n1 0 4\n1 1 1' "$lc" count - --at red=3 --mod 7 -n 0..1 --format terms <<<"$named"
shows '"variables": \["deep_blue", "red"\]' "$lc" count - --format json <<<"$named"
refuses 2 'no weight .* green' "$lc" count - --at green=1 <<<"$named"
refuses 3 'some names.*would help$' "$lc" count - --time-limit 2 <<<$'Connected[E]\nV = 900\nt 1 E'
prints 3/4 "$lc" prob - -n 3 --query 'E(V0,V2)' <<<'Connected[E]'
refuses 2 'no element V3' "$lc" prob - -n 3 --query 'E(V0,V3)' <<<'Connected[E]'
refuses 3 'deep_blue is a name' "$lc" dist - --of P <<<"$named"

drawn=$("$lc" sample red-trees.wfomcs --samples 3 --seed 7 --format graph6 --threads 1)
shows '^O[?-~]{20}$' echo "$drawn"
prints "$drawn" env LIFTCOUNT_KERNEL=portable "$lc" sample red-trees.wfomcs --samples 3 --seed 7 --format graph6 -p E
prints "$(printf 'x^15\n%.0s' 1 2 3)" "$lc" graph tutte - <<<"$drawn"
refuses 2 'nothing to draw' "$lc" sample red-trees.wfomcs --with '|E| = 2'
refuses 2 'one size' "$lc" sample red-trees.wfomcs -n 1..3
refuses 2 '--seed needs' "$lc" sample red-trees.wfomcs --seed 1e20

refuses 2 'LIFTCOUNT_KERNEL' env LIFTCOUNT_KERNEL=abacus "$lc" count dag.wfomcs
refuses 2 '^missing.wfomcs: cannot open' "$lc" count missing.wfomcs
refuses 2 '^<stdin>:1:1: .*did you mean Tree' "$lc" count - <<<'Tre[E] V = 3'
refuses 2 'modulo 10' "$lc" count "$scratch/eighth.wfomcs" --mod 10
refuses 2 '--mod needs' "$lc" count dag.wfomcs --mod 1
refuses 2 'soft rules' "$lc" count smokers.mln --mod 7
refuses 2 '-n needs' "$lc" count dag.wfomcs -n 5..2
refuses 2 'no variable v' "$lc" poly wcp graph.wfomcs -p E --at v=1
refuses 2 'no predicate R.* E' "$lc" poly wcp graph.wfomcs -p R
refuses 2 'no element zed' "$lc" prob smokers.mln --query 'smokes(person1)' --query 'smokes(zed)'
refuses 2 '--multigraph' "$lc" graph tutte - <<<$'a b\nb a'
refuses 2 '--format' "$lc" count dag.wfomcs --format chart
refuses 3 'different relations' "$lc" count dag.wfomcs --with 'Tree[F] & \forall X: (\forall Y: (E(X,Y) -> F(X,Y)))'
refuses 3 'memory.*--mod' "$lc" count connected.wfomcs -n 3000 --memory 1M
refuses 3 '--time-limit' "$lc" count connected.wfomcs -n 10000 --time-limit 1
if [ -w /dev/full ]; then
  refuses 1 'cannot write' bash -c '"$0" count dag.wfomcs >/dev/full' "$lc"
fi
finish
