#!/bin/sh
# Traces, charts and --stuck speak of what the program wrote.
# shellcheck source=tests/lib.sh
. "$top_srcdir/tests/lib.sh"

cat >p.tyco <<'END'
def Twice(n) => 2 * n
in let p = { x() => 3 } in
let v = #some[Twice[p!x[]]] in
new never branch v![] into { some(n) = io!puti[n + never!get[]] }
END
run 0 tyco --trace --stuck --diagram=p.svg p.tyco
# shellcheck disable=SC2016
expect_lines stderr \
    '   1  p.tyco:3:21  p!x[]  taken at p.tyco:2:14  in `p!x[]`' \
    '   2  p.tyco:2:21  (reply)![3]  answers `p!x[]` at p.tyco:3:21' \
    '   3  p.tyco:3:15  Twice[3]  in `Twice[p!x[]]`' \
    '   4  p.tyco:1:17  (reply)#2![6]  answers `Twice[p!x[]]` at p.tyco:3:15' \
    'p.tyco:4:52: stuck: `never!get[]` still awaits its reply' \
    'p.tyco:4:52: never taken: the message `never!get[]`'
expect_text p.svg 'x[]'
if sed 's/<[^>]*>/ /g' p.svg | grep -E '(^|[^[:alnum:]])[rtL][0-9]+'; then
    fail "the chart shows a made-up name"
fi
