#!/bin/sh
# Floats read and print with the digits that Python gives them.
. "$top_srcdir/tests/lib.sh"

command -v python3 >/dev/null || exit 77
python3 "$top_srcdir/tests/floats/data/cases.py" $((long / 20)) >cases
expect_many $((7000 + long / 10)) cases
cut -d ' ' -f 1 cases >texts
cat >p.tyco <<'END'
import "console" import "string"
def Go() = branch ReadLine[] into { end() = inaction, line(text) =
  branch ToFloat[text] into {
    none() = io!puts[text ^ " none"] | Go[],
    some(x) = let short = FromFloat[x] in let fixed = Fixed[x, 3] in io!puts[text ^ " " ^ short ^ " " ^ fixed] | Go[] } }
in Go[]
END
run 0 tyco p.tyco <texts
diff cases stdout >differences || fail "$(head differences)"
