#!/bin/sh
# The optimiser puts Name_quick in the place of Name, unchecked. So the two must have one type, and
# give the same results, here on seeded random strings and requests.
. "$top_srcdir/tests/lib.sh"

for file in "$top_srcdir"/lib/*.tyco; do
    tyco-compile --types "$file" >types
    sed -n 's/^private def \([A-Za-z]*\)_quick(.*/\1/p' "$file" | while read -r name; do
        sed -n "s/^$name : //p" types >plain
        sed -n "s/^${name}_quick : //p" types >quick
        test -s plain
        diff -u plain quick >&2 || fail "$name and its twin differ in type"
        echo "$name"
    done
done >twins
expect_many 8 twins

cat >p.tyco <<'END'
import "array" as array import "list" as list import "map" import "random" import "string"
def Text(length) =>
  if length = 0 then ""
  else if Below[200] = 0 then Repeat["long ", 120]
  else Slice["aaAZz@[`{ ,,\té", Below[15], 15] ^ Text[length - 1]
and Piece() => Slice[Text[1], 0, Below[3]]
and Show(parts) => io!puts[list.Fold[parts, "", fun(all, part) => all ^ "<" ^ part ^ ">"]]
in let m = HashMap[] in
list.For[0, 400, fun(n) =>
  let text = Text[Below[5]] in
  let piece = Piece[] in
  Show[Split[text, piece]]; Show[Words[text]];
  Show[[Upper[text], Lower[text], Replace[text, piece, Piece[]], Join[Split[text, "z"], Text[Below[2]]]]];
  Show[[FromBool[StartsWith[text, piece]], FromBool[EndsWith[text, piece]], FromBool[EndsWith[text, "é"]]]];
  m!put[text, "\(n)"]; m!update[piece, "", fun(old) => old ^ "+"]; m!remove[Text[Below[3]]];
  let keys, values = m!entries[] in
  let size = m!size[] in
  Show[list.FromArray[array.Slice[keys, Below[size + 1], size - Below[2]]]];
  Show[list.FromArray[array.Resize[values, Below[12], "-"]]]];
END
run 0 tyco -O0 p.tyco
mv stdout plain
run 0 tyco p.tyco
cmp plain stdout
expect_many 2400 plain

# They fail alike, too.
for call in 'Slice[a, 1, 9]' 'Slice[a, -1, 2]' 'Slice[a, 5, 9]' 'Resize[a, -1, 0]'; do
    echo "import \"array\" let a = New[3, 0] in let _ = $call in inaction" >p.tyco
    run 1 tyco -O0 p.tyco
    mv stderr plain
    run 1 tyco p.tyco
    diff -u plain stderr
done

echo 'import "string" io!puts[Upper["a"]]' >p.tyco
tyco-compile -S p.tyco >listing
expect_text listing string_upper
