#!/bin/sh
# --desugar spells data out as objects, unless some of it may be compared or shown.
. "$top_srcdir/tests/lib.sh"

# desugared TEXT: the program has a variant with the label `mark`.
desugared() {
    printf '%s\n' 'def Show(x) = io!puts["\(x)"]' 'def Same(a, b) = io!putb[#{f: a} = #{f: b}]' \
        'def Made() => #mark[1]' 'def Drop(x) = inaction' "in $1" >p.tyco
    run 0 tyco-compile --desugar p.tyco
}

for text in 'Show[Made[]]' 'Same[Made[], Made[]]' 'Show[#{inner: Made[]}]' \
    'let show = Show in show![Made[]]' 'new c c![Made[]] | c?(v) = io!putb[v < v]'; do
    desugared "$text"
    expect_text stdout '#mark['
done
for text in 'Drop[Made[]]' 'Show[1] | Drop[Made[]]' 'new c c![Made[]] | Show[c]'; do
    desugared "$text"
    ! grep -qF '#mark[' stdout || fail "data is kept in: $text"
done
