#!/bin/sh
# A real behaves the same in a word as in a cell, however it is run.
. "$top_srcdir/tests/lib.sh"

command -v python3 >/dev/null || skip 'python3 is missing'
data=$top_srcdir/tests/floats/data
python3 "$data/edges.py" --input >numbers
python3 "$data/edges.py" >expected
expect_many 100 expected
for command in tyco 'tyco -O0' 'tyco --seed=1' 'env TYCO_GC_STRESS=1 tyco' 'env TYCO_GC_STRESS=1 tyco -O0'; do
    # shellcheck disable=SC2086 # a command and its arguments
    run 0 $command "$data/edges.tyco" <numbers
    diff expected stdout >differences || fail "$command: $(head differences)"
done

cat >p.tyco <<'END'
new c c![1e38, true] | c![1e39, false] | c?(a, p) = c?(b, q) = io!puts["\(a / b) \(a * a) \(p and not q)"]
END
run 0 tyco --trace p.tyco
expect_lines stdout '0.1 9.999999999999999e+75 true'
expect_text stderr '1e+38, true'
expect_text stderr '1e+39, false'
tyco --explore p.tyco >outcomes 2>&1 || true
expect_text outcomes '0.1 9.999999999999999e+75 true'
