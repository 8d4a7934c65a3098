#!/bin/sh
# A match that misses a value shows one, and a case that can never run gets a warning.
. "$top_srcdir/tests/lib.sh"

# misses VALUE HEAD CASES
misses() {
    echo "type Shape = #dot[] | #box[int, int] def F($2) => $3 in inaction" >p.tyco
    run 1 tyco --check p.tyco
    [ "$(sed -n 's/.*error: no case matches //p' stderr)" = "$1" ] || fail "$3: $(cat stderr)"
}

misses '#a[false]' v 'branch v into { #a[true] = 1, #b[] = 2 }'
misses '2' v 'branch v into { 0 = 1, 1 = 2 }'
misses '"2"' v 'branch v into { "" = 1, "a" = 2 }'
misses '[_, _, .._]' v 'branch v into { [] = 0, [_] = 1 }'
misses '[]' v 'let [x, .._] = v in x'
misses '[0, _, .._]' v 'branch v into { [] = 0, [_] = 1, [1, .._] = 2 }'
misses 'false, true' 'a, b' 'branch a, b into { true, _ = 1, _, false = 2 }'
misses '#box[_, _]' 'v: Shape' 'branch v into { #dot[] = 1 }'
misses '#other[], #other[]' 'a, b' 'branch a, b into { #x[], _ = 1, _, #y[] = 2 }'
misses '#{x: false, y: #[_, 1]}' v 'branch v into { #{x: true} = 1, #{y: #[_, 0], z} = z }'
misses 'ok([_, .._])' f 'branch f![] into { ok([]) = 1, error(_) = 2 }'
misses '_' v 'branch v into { n if n > 0 then 1 }'
misses '_, [_, .._]' 'a, []' 'a'

# idle COUNT HEAD CASES
idle() {
    echo "type Shape = #dot[] | #box[int, int] def F($2) => $3 in inaction" >p.tyco
    run 0 tyco --check p.tyco
    [ "$(grep -c 'warning: .* can never run' stderr)" -eq "$1" ] || fail "$3: $(cat stderr)"
}

idle 0 v 'branch v into { #dot[] = 1, #box[_, _] = 2, _ = 3 }'
idle 1 'v: Shape' 'branch v into { #dot[] = 1, #box[_, _] = 2, _ = 3 }'
idle 0 'a: Shape, b: Shape' 'branch a, b into { #dot[], _ = 1, _, #dot[] = 2, #box[_, _], #box[_, _] = 3 }'
idle 2 v 'branch v into { [_, .._] = 1, [1] = 2, [] = 3, _ = 4 }'
idle 0 v 'branch v into { 1 if true then 1, 1 = 2, _ = 3 }'
idle 1 v 'let #[a, _] = v else 0 in a'

# Each pair of values doubles the tree. A long match that does not is within the limit.
awk 'BEGIN {
    for (i = 0; i < 80; i++) values = values (i ? ", " : "") "v" i
    printf "def F(%s) => branch %s into {\n", values, values
    for (row = 0; row <= 40; row++) {
        for (i = 0; i < 80; i++) printf "%s%s", i ? ", " : "", int(i / 2) == row ? "true" : "_"
        print " = " row (row < 40 ? "," : " } in inaction")
    }
}' >p.tyco
run 1 tyco --check p.tyco
grep -q 'p.tyco:1:.*combine in too many ways: the limit is' stderr || fail "$(cat stderr)"

awk 'BEGIN {
    print "def F(v) => branch v into {"
    for (i = 0; i < 20000; i++) print "#[" i ", x] = x + " i ","
    printf "_ = 0 } def G(v) => let ["
    for (i = 0; i < 5000; i++) printf "%d, ", i
    printf "last] = v else -1 in last in io!puti[F[#[19999, G[["
    for (i = 0; i <= 5000; i++) printf "%s%d", i ? ", " : "", i
    print "]]]]]"
}' >p.tyco
for level in -O0 -O1; do
    run 0 tyco $level p.tyco
    [ "$(cat stdout)" = 24999 ] || fail "$(cat stdout)"
done
