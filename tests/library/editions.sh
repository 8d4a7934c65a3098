#!/bin/sh
# A name that the library has gained changes no earlier program. data/first-edition lists the rest.
. "$top_srcdir/tests/lib.sh"

first=$top_srcdir/tests/library/data/first-edition
for file in "$top_srcdir"/lib/*.tyco; do
    sed -n "s/^def \([A-Za-z0-9]*\)(.*/$(basename "$file" .tyco) \1/p" "$file"
done >all
sed -n 's/^    X(\([a-z_0-9]*\),.*/primitive \1/p' "$top_srcdir/bytecode/primitives.h" |
    grep -Ev 'host_call|list_onto' >>all
imports=$(cut -d' ' -f1 all | sort -u | sed 's/.*/import "&"/')
grep -vxFf all "$first" >lost || :
expect_lines lost
expect_many 50 "$first"

# A first-edition name that only one module had still means that module's, whatever is imported.
cut -d' ' -f2 "$first" | sort | uniq -u >unique
awk 'NR == FNR { unique[$1]; next } $2 in unique' unique "$first" >owned
# The complaint about too many values shows where the definition is.
while read -r module name; do
    [ "$(grep -c " $name\$" all)" -gt 1 ] || continue
    for order in '' -r; do
        { echo "$imports" | sort $order; echo "${name}[1, 1, 1, 1, 1, 1, 1, 1]"; } >p.tyco
        run 1 tyco p.tyco
        expect_text stderr "/$module.tyco:"
    done
    echo "$name" >>contested
done <owned
expect_many 1 contested

# A program's own file wins over every later name, under any file name and in either order.
grep -vxFf "$first" all | cut -d' ' -f2 | sort -u >later
cut -d' ' -f2 "$first" | grep -vxFf - later >free
expect_many 50 free
sed 's/.*/def &(r) = r![1]/' free >own.tyco
for order in '' -r; do
    { printf '%s\n' "$imports" 'import "own"' | sort $order; echo "io!puti[$(sed 's/$/[] +/' free) 0]"; } >p.tyco
    run 0 tyco p.tyco
    expect_lines stdout $(($(wc -l <free)))
done

# Each first-edition name still clashes with a program's own.
cut -d' ' -f2 "$first" | sort -u | sed 's/.*/def &() = inaction/' >own.tyco
cut -d' ' -f2 "$first" | sort -u | xargs -n 10 | while read -r names; do
    { echo "$imports" 'import "own"'; echo "$names" | sed 's/ /[] | /g; s/$/[]/'; } >p.tyco
    run 1 tyco p.tyco
    test "$(grep -c 'two imports define' stderr)" -eq "$(echo "$names" | wc -w)"
done

# Files named like the library's come first, and the library's own files do not see them.
mkdir folder
echo 'def Parse(r) = r![1]' >json.tyco
echo 'def And(r) = r![2]' >folder/bits.tyco
echo 'def For(r) = r![3]' >folder/list.tyco
echo 'import "json" import "bits" import "list" import "string"
io!puti[Parse[] + bits.And[] + list.For[] + Length[Join[["a"], ""]]]' >p.tyco
run 0 tyco -I folder p.tyco
expect_lines stdout 7
rm json.tyco

# The library is the library by any path.
ln -s "$(dirname "$(command -v tyco)")/tyco-library" linked
echo 'def For(r) = r![4]' >own.tyco
echo 'import "own" import "list" io!puti[For[]]' >p.tyco
run 0 tyco -I linked p.tyco
expect_lines stdout 4

# suggests PROGRAM HINT
suggests() {
    echo "$1" >p.tyco
    run 1 tyco p.tyco
    expect_text stderr "$2"
}
suggests 'io!puti[Xor[1, 2]]' "unknown definition 'Xor'; start the file with 'import \"bits\"'"
suggests 'io!puti[Length[1]]' "'import \"array\"', 'import \"list\"' or 'import \"string\"'"
suggests 'import "string" io!puti[Reverse[1]]' "start the file with 'import \"list\"'"
suggests 'io!puti[string.Length["a"]]' "the name 'string'; start the file with 'import \"string\"'"
suggests 'io!puts[s.Upper["a"]]' "'import \"string\" as s'"
suggests 'import "string" as s io!puts[Upper["a"]]' "did you mean 's.Upper'?"
suggests 'Onto[]' "define it with"

# So do a program's own dict and set, which were no modules of the library before.
echo 'def Size(r) = r![4]' >dict.tyco
echo 'def Size(r) = r![5]' >folder/set.tyco
echo 'import "dict" import "set" io!puti[dict.Size[] * set.Size[]]' >p.tyco
run 0 tyco -I folder p.tyco
expect_lines stdout 20
