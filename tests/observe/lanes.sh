#!/bin/sh
# A chart has a lane for each ABCL/ST object, shows sites, notes and mishaps, and leaves out the library.
. "$top_srcdir/tests/observe/data/lib.sh"

draw() {
    run 0 tyco --diagram=p.svg "$@"
    sed -n 's/^<text[^>]*>\(.*\)<.text>$/\1/p' p.svg >texts
}

for trace in --trace --trace=messages; do
    draw "$trace" "$top_srcdir/examples/calculator.abcl"
    [ "$(grep -c '^evaluator' texts)" = 7 ] || fail "not seven evaluators with $trace"
done

draw "$top_srcdir/examples/slot.pi"
expect_text texts full
! grep -E 'prelude|^(for|sync)' texts || fail "the prelude is drawn"

echo 'import "site" def Echo(r) = r![1] in let s = NewSite[] in
new r (spawn Echo[r] at s) | r?(n) = (Stop[s]; inaction)' >p.tyco
draw p.tyco
expect_text texts 'Echo (site 1)'

echo 'import "check" let notes = Always["ok", fun(all) => true] in
new c Lossy[c]; notes!note[0, 1] | c!put[7] | c?{ put(x) = io!puti[x] }' >p.tyco
tyco --explore --json p.tyco | grep -o '"schedule": *"[^"]*"' | cut -d'"' -f4 >schedules
while read -r schedule; do
    draw --replay "$schedule" p.tyco
    expect_text texts 'note[0, 1] for "ok"'
    cat texts >>all
done <schedules
expect_text all 'c!put[7] is lost'
