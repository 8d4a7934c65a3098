#!/bin/sh
# A seed repeats its run byte for byte, on one core and on two, with sites, sockets, disks and a cluster.
# shellcheck source=tests/lib.sh
. "$top_srcdir/tests/lib.sh"
export TYCO_GC_STRESS= # it makes a search over many seeds take minutes
test=$top_srcdir/tests/simulate/data/everything.tyco
seeds=${SEEDS:-$((12 / divisor))}

for seed in $(seq "$seeds"); do
    tyco --simulate=1 --seed="$seed" --cores=1 --trace "$test" >one 2>&1 || fail "$(tail one)"
    # Another environment moves the stack, and glibc then fills new memory with other bytes.
    MALLOC_PERTURB_=$((seed % 255 + 1)) tyco --simulate=1 --seed="$seed" --cores=2 --trace "$test" >two 2>&1
    cmp one two || fail "seed $seed does not repeat"
    expect_many 50 one
    cksum <one >>sums

    # Tracing does not disturb the run.
    run 0 tyco --simulate=1 --seed="$seed" "$test"
    grep -a '^> ' one | diff -u stdout - || fail "seed $seed runs otherwise with --trace"
    for part in site socket disk cluster; do expect_text stdout "> $part"; done
done
at_least "$seeds" "$(sort -u sums | wc -l)" "different runs"

# A run owes nothing to those before it: one of many fails just as it does alone.
for cores in 1 2; do
    run 3 tyco --simulate=2000 --cores=$cores --json "$test" fail
    sed 's/.*"seed"/"seed"/' stdout >"verdict$cores"
done
cmp verdict1 verdict2
run 3 tyco --simulate=1 --seed="$(sed 's/"seed": *\([0-9]*\).*/\1/' verdict1)" --json "$test" fail
sed -n 's/.*"seed"/"seed"/p' stdout | diff -u verdict1 -
