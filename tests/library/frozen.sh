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

# version LEVEL SOURCE NUMBER: that is the version of the source's file, which is 3 with two programs.
version() {
    echo "$2" >p.tyco
    run 0 tyco-compile "$1" p.tyco
    expect_lines stderr
    [ "$(od -An -tu1 -j4 -N1 p.tyb)" -eq "$3" ] || fail "$2 should give version $3 with $1"
}
upper='io!puts[Upper["a"]]'
version -O1 "import \"string\" $upper" 2
version -O0 'import "string" io!puts[FromInt[1]]' 2
version -O0 "def Upper(text) => text in $upper" 2
version -O0 "import \"string\" import \"http\" as http $upper" 2
version -O0 "import \"string\" import \"map\" $upper | let _ = Table[] in inaction" 2
version -O0 "import \"string\" $upper" 3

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
