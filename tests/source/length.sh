#!/bin/sh
# Length is not nesting: long chains of every form are accepted.
. "$top_srcdir/tests/lib.sh"

# chain BEFORE LINK AFTER: each # in LINK becomes the link's number.
chain() {
    awk -v before="$1" -v link="$2" -v after="$3" 'BEGIN {
        numbered = split(link, halves, "#") > 1
        print before
        for (i = 0; i < ENVIRON["long"] + 0; i++) print numbered ? halves[1] i halves[2] : link
        print after
    }' >a.tyco
    run 0 tyco-compile --check a.tyco
}

chain '' 'def P#() = inaction in' inaction
chain 'def P() = inaction' 'and P#() = inaction' 'in P[]'
chain '' 'io!puti[#] |' inaction
chain '' 'inaction | new a' inaction
chain '' 'let x# = io!geti[] in' inaction
chain '' 'if 1 = # then inaction else' inaction
chain 'io!puti[' '# +' '0]'
chain 'io!putb[' 'not' 'true]'
