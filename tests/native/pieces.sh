#!/bin/sh
# A long program is compiled in pieces, some of them cold, and behaves as if it were one.
. "$top_srcdir/tests/lib.sh"

mkdir scratch
export TMPDIR="$PWD/scratch" TYCO_GC_STRESS=

# The recursion is deep enough to go on in cold frames, and Once is cold all over.
awk 'BEGIN {
    print "def Count(self, n) = self?{ next(r) = r![n] | Count[self, n + 1] }"
    print "and F0(c, k) => if k > 0 then 1 + F0[c, k - 1] else c!next[]"
    for (i = 1; i <= 50; i++)
        printf "and F%d(c, k) => if k > 0 then 1 + F%d[c, k - 1] else 1 + F%d[c, 2000]\n", i, i, i - 1
    print "and Loop(c, i, sum) => if i = 0 then sum else Loop[c, i - 1, sum + F50[c, 9]]"
    print "and Once(n, by) => branch #some[n]![] into { some(x) = x / by }"
    print "in new c Count[c, 0] | io!puti[Once[Loop[c, 3, 0], io!geti[]]]"
}' >p.tyco
tyco-compile --emit-c p.tyco
grep -q 'A piece ----' p.c || fail "no piece is hot"
grep -q 'A piece that seldom runs' p.c || fail "no piece is cold"

tyco-compile --native p.tyco
echo 1 >one
run 0 ./p <one
expect_lines stdout 300180
echo 0 >zero
run 1 ./p <zero
expect_text stderr 'p.tyco:54:'

# tool PATH LINE
tool() {
    printf '#!/bin/sh\n%s\n' "$2" >"$1"
    chmod +x "$1"
}

# shellcheck disable=SC2016 # for the tool to expand
{
    tool words 'echo "$*" >>given'
    tool picky 'case "$*" in *COLD_PIECE*) exit 3 ;; *" -c "*) ;; *) touch linked ;; esac'
    tool interrupt 'kill -TERM $PPID; exec sleep 30'
}
run 2 env CC=./words TYCO_CFLAGS=-O3 tyco-compile --native -o q p.tyco
[ "$(wc -l <given)" -ge 3 ] || fail "there were too few commands"
if grep -v -e '-O3 -I ' given; then fail "TYCO_CFLAGS does not come last"; fi

run 2 env CC=./picky tyco-compile --native -o q p.tyco
expect_text stderr 'with status 3'
expect_absent linked
run 143 env CC=./interrupt tyco-compile --native -o q p.tyco
expect_absent q
rmdir scratch
unset TMPDIR

# The same text is one C file.
runtime=$(dirname "$(command -v tyco)")/tyco-runtime
[ -d "$runtime" ] || exit 0
# shellcheck disable=SC2046,SC2086 # several words
${CC:-cc} $(cat "$runtime/cflags") -O0 -I "$runtime/include" -o whole p.c \
    "$runtime/libtyco-runtime.a" $(cat "$runtime/libs")
run 0 ./whole <one
expect_lines stdout 300180
