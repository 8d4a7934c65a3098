#!/bin/sh
# tyco-format rewrites files in place, touches nothing that it need not, and goes on after a failure.
. "$top_srcdir/tests/lib.sh"

messy='io!puti[ 1+2 ]' neat='io!puti[1 + 2]'
mess() {
    for name; do echo "$messy" >"$name"; done
}

mess a.tyco
run 0 tyco-format <a.tyco
expect_lines stdout "$neat"
run 1 tyco-format --check - <a.tyco
expect_lines stdout '<stdin>'
run 1 tyco-format a.tyco --check
expect_lines stdout a.tyco
expect_lines a.tyco "$messy"

# The mode stays, and so does a link.
chmod 751 a.tyco
ln -s a.tyco link
run 0 tyco-format link
expect_lines stdout
expect_lines stderr
expect_lines a.tyco "$neat"
[ -L link ] || fail "the link is replaced"
[ -n "$(find a.tyco -perm 751)" ] || fail "the mode is lost"

# A formatted file is not written, so it may be read-only.
touch -t 200001010000 a.tyco
touch -t 200101010000 later
chmod 444 a.tyco
run 0 tyco-format a.tyco
run 0 tyco-format --check a.tyco
expect_lines stdout
[ -z "$(find a.tyco -newer later)" ] || fail "a formatted file is written"

echo 'def (' >broken.tyco
run 1 tyco-compile --check broken.tyco
mv stderr compiled
mess b.tyco
run 1 tyco-format broken.tyco b.tyco
cmp stderr compiled
expect_lines broken.tyco 'def ('
expect_lines b.tyco "$neat"
run 1 tyco-format <broken.tyco
expect_lines stdout
expect_text stderr '<stdin>:1:'

mess locked.tyco c.pi c.abcl b.tyco
chmod 444 locked.tyco
mkfifo pipe
run 2 tyco-format locked.tyco c.pi c.abcl missing.tyco pipe b.tyco
expect_lines stderr 'tyco-format: cannot write locked.tyco: it is read-only' \
    'tyco-format: only TyCO can be formatted, but c.pi is read as pict' \
    'tyco-format: only TyCO can be formatted, but c.abcl is read as abcl' \
    'tyco-format: cannot read missing.tyco: No such file or directory' \
    'tyco-format: cannot format pipe in place: it is not a regular file'
for name in locked.tyco c.pi c.abcl; do expect_lines $name "$messy"; done
expect_lines b.tyco "$neat"

mkdir -p 'src/in here.tyco' src/.hidden
mess src/z.tyco src/a.tyco 'src/in here.tyco/b.tyco' src/.hidden/c.tyco src/notes.txt src/d.pi
ln -s .. src/circle
ln -s nowhere src/dangling.tyco
run 1 tyco-format --check src/
expect_lines stdout src/a.tyco 'src/in here.tyco/b.tyco' src/z.tyco
run 0 tyco-format src
expect_lines 'src/in here.tyco/b.tyco' "$neat"
expect_lines src/.hidden/c.tyco "$messy"

# It only parses, and a library may have no definition yet.
for text in 'import "nowhere"' '-- to do' 'io!puti["a" + unknown]'; do
    echo "$text" | run 0 tyco-format
    expect_lines stdout "$text"
done
run 0 tyco-format </dev/null
expect_lines stdout

if [ -w /dev/full ]; then
    run 2 sh -c 'tyco-format <b.tyco >/dev/full'
    expect_text stderr 'cannot write to standard output'
fi
