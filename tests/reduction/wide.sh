#!/bin/sh
# A thousand parameters, methods and live variables, with the collector moving all of them.
. "$top_srcdir/tests/lib.sh"

# each SEPARATOR TEXT: the text a thousand times, with # as 1 to 1000.
each() {
    awk -v separator="$1" -v text="$2" 'BEGIN {
        for (i = 1; i <= 1000; i++) {
            item = text
            gsub(/#/, i, item)
            printf "%s%s\n", (i > 1 ? separator : ""), item
        }
    }'
}

cat >parameters.tyco <<END
def Turn(n, x0, $(each , 'x#')) =
  if n > 0 then Turn[n - 1, $(each , 'x#'), x0] else io!puti[x0] | io!puti[$(each + 'x#')]
in new c c![$(each , '#')] | c?($(each , 'y#')) = Turn[7, 0, $(each , 'y#')]
END
cat >methods.tyco <<END
def Sum(self, total) = self?{ $(each , 'm#(k) = Sum[self, total + k * #]'), get() = io!puti[total] }
in new c Sum[c, 0] | $(each '|' 'c!m#[2]') | c!get[]
END
cat >live.tyco <<END
def Box(n, k, r) = if k > 0 then Box[n, k - 1, r] else new b b![n] | r![b]
in $(each '' 'let b# = Box[#, 1] in') $(each '' 'b#?(x#) =') io!puti[$(each + 'x#')]
END

for level in -O0 -O1; do
    for name in parameters methods live; do
        tyco-compile $level $name.tyco
        TYCO_GC_STRESS=1 tyco-machine $name.tyb
    done >stdout
    expect_lines stdout 7 500493 1001000 500500
done
