#!/bin/sh
# Optimised code keeps nothing of a note or a condition, nor of what only they need.
. "$top_srcdir/tests/observe/data/lib.sh"

for other in '' '| new c c?{ note(_, _) = inaction }'; do
    cat >p.tyco <<END
import "check" import "string"
def Loop(n, held) =
  if n > 0 then Sometimes[n % 7 = 3, "rest"]; held!note[n * 3, #seen[FromInt[n], [n]]] | Loop[n - 1, held]
in let held = Always["any", fun(_) => true] in Loop[10, held] $other
END
    run 0 tyco --listing p.tyco
    grep -v '^ *;' stdout >code
    expect_text code ' sub '
    if grep -E ' (mul|rem|data|primitive) | send .* note' code; then fail "a check is left"; fi
done
