#!/bin/sh
# What a module has gained is declared in its own source, and only the library's word is taken.
. "$top_srcdir/tests/lib.sh"

# A definition that 77558ae lacked is declared as later, and so gives way to those that it had.
for file in "$top_srcdir"/lib/*.tyco "$top_srcdir"/lib/http/*.tyco; do
    frozen=$top_srcdir/lib/released/${file#"$top_srcdir"/lib/}.frozen
    if [ ! -f "$frozen" ]; then
        grep -q '^-- Edition [3-9] added this module\.$' "$file" || fail "$file is not declared"
        continue
    fi
    sed -n 's/^def \([A-Za-z0-9]*\)(.*/\1/p' "$file" | while read -r name; do
        grep -q "^def $name(" "$frozen" || grep '^-- Edition [3-9] added:' "$file" | grep -qw "$name" ||
            fail "$file does not declare $name"
    done
    grep '^-- Edition 2 ' "$file" >live || :
    grep '^-- Edition 2 ' "$frozen" | diff -u live - >&2 || fail "$frozen declares otherwise"
done

# The commands take the folder beside them for their library.
mkdir bin bin/tyco-library
cp "$(command -v tyco)" bin
cat >bin/tyco-library/one.tyco <<'END'
def A() => 1 and B() => 1 and Bb() => 1
def Box() => { get() => 1, grow() => 2 }
def Stop(n) = inaction and Halt(n) => n
-- Edition 3 added: B !grow
-- Where an answer is awaited, Stop is: Halt
END
cat >bin/tyco-library/two.tyco <<'END'
def A() => 2 and B() => 2 and Bb() => 2
-- Edition 2 added this module.
END

# gives STATUS PROGRAM
gives() {
    echo "$2" >p.tyco
    run "$1" bin/tyco p.tyco
}
gives 0 'import "one" import "two" io!puts["\(A[]) \(B[]) \(Bb[])"]'
expect_lines stdout '1 2 1'
gives 0 'import "one" let b = if true then Box[] else { get() => 3 } in io!puti[b!get[]]'
expect_lines stdout 1
gives 0 'import "one" let b = Box[] in io!puti[b!grow[]]'
expect_lines stdout 2
gives 1 'import "one" io!puti[Stop[1]]'
expect_text stderr "where an answer is awaited, call 'Halt' instead"

cp bin/tyco-library/two.tyco own.tyco
gives 1 'import "one" import "own" io!puti[A[]]'
expect_text stderr "two imports define 'A'"
