#!/bin/sh
# lib/released never changes, and serves only `u` and `f` schedules. tests/tyb/saved.sh replays those.
. "$top_srcdir/tests/lib.sh"

(
    cd "$top_srcdir/lib/released"
    find . -name '*.frozen' | LC_ALL=C sort | xargs cksum
) | cksum >sum
expect_lines sum '3243286925 954'

for name in released/map released/map.tyco released/map.tyco.frozen; do
    echo "import \"$name\" inaction" >p.tyco
    run 1 tyco p.tyco
    expect_text stderr 'cannot find'
done
echo 'import "released/list" run ()' >p.pi
run 1 tyco p.pi
expect_text stderr 'cannot find'

# programs LEVEL SOURCE COUNT: the source's file holds so many programs, as its flags say.
programs() {
    echo "$2" >p.tyco
    run 0 tyco-compile "$1" p.tyco
    expect_lines stderr
    flags=$(od -An -tu1 -j16 -N1 p.tyb)
    [ $((flags & 8 ? 2 : 1)) -eq "$3" ] || fail "$2 should give $3 programs with $1"
}
upper='io!puts[Upper["a"]]'
programs -O1 "import \"string\" $upper" 1
programs -O0 'import "string" io!puts[FromInt[1]]' 1
programs -O0 "def Upper(text) => text in $upper" 1
programs -O0 "import \"string\" import \"http\" as http $upper" 1
programs -O0 "import \"string\" import \"map\" $upper | let _ = Table[] in inaction" 1
programs -O0 "import \"string\" $upper" 2

# The same source gives the same bytes and the same replay with the library that is built in, and
# with one that is reached by another path.
schedule=u0x12
commands=$(dirname "$(command -v tyco)")
mkdir alone
cp "$commands/tyco" "$commands/tyco-compile" alone
alone/tyco-compile -O0 -o alone.tyb p.tyco
cmp p.tyb alone.tyb
ln -s "$commands/tyco-library" linked
for command in tyco alone/tyco 'tyco -I linked'; do
    # shellcheck disable=SC2086 # several words
    run 0 $command --replay=$schedule --trace p.tyco
    expect_lines stdout A
    expect_text stderr 'string.tyco:105:26  Shift["a"'
done
