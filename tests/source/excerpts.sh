#!/bin/sh
# A message shows its line safely, with the underline below the place.
. "$top_srcdir/tests/lib.sh"

printf '\tio!putb["名前é"\t== 1] -- \033[2J\351\n' >a.tyco
run 1 tyco-compile --check a.tyco
expect_lines stderr \
    "a.tyco:1:16: error: write '=' instead of '=='" \
    '    1 |     io!putb["名前é"    == 1] -- <U+001B>[2J<E9>' \
    '      |                        ^~'

# repeat COUNT TEXT
repeat() {
    awk -v count="$1" -v text="$2" 'BEGIN { while (count-- > 0) printf "%s", text }'
}

printf 'io!puts["%s" @ "%s"]\n' "$(repeat 5000 é)" "$(repeat 5000 é)" >a.tyco
run 1 tyco-compile --check a.tyco
expect_lines stderr \
    "a.tyco:1:5012: error: unexpected character '@'" \
    "    1 | ...$(repeat 78 é)\" @ \"$(repeat 77 é)..." \
    "      | $(repeat 83 ' ')^"

{ repeat 500 'io!puti[1 +] |\n' && echo inaction; } >a.tyco
run 1 tyco-compile --check a.tyco
grep -c ': error: ' stderr >count
tail -n 1 stderr >>count
expect_lines count 100 'too many errors; stopping after the first 100'
