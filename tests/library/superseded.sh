#!/bin/sh
# A definition that has superseded a released one gives its results, here on seeded random strings and
# requests. Unoptimised code carries a second program just if it reaches one.
. "$top_srcdir/tests/lib.sh"

lib=$top_srcdir/lib
mkdir old new
for file in "$lib"/released/*.tyco.frozen; do
    module=$(basename "$file" .frozen)
    cp "$file" "old/$module"
    cp "$lib/$module" new
done

# code FOLDER: the instructions of p.tyco, with no names of procedures and no remarks.
code() {
    tyco-compile -O0 -S -I "$1" p.tyco |
        sed -E 's/ *;.*//; /^$/d; s/^procedure [^,]*//; s/^( *[0-9]+  spawn) +[^,]*/\1/'
}

for file in old/*; do
    sed -n "s/^def \([A-Za-z0-9]*\)(\([^)]*\)).*/$(basename "$file" .tyco) \1 \2/p" "$file"
done | while read -r module name parameters; do
    values=$(echo "$parameters" | sed 's/[a-zA-Z_0-9]\{1,\}/v&/g')
    echo "import \"$module\" as m new c c?($values) = m.${name}[$values]" >p.tyco
    code old >old.code
    code new >new.code
    test -s new.code
    if cmp -s old.code new.code; then expected=2; else expected=3; fi
    tyco-compile -O0 p.tyco
    [ "$(od -An -tu1 -j4 -N1 p.tyb)" -eq $expected ] ||
        fail "$module.$name needs a file of version $expected; mend lib/released/superseded"
    echo $expected
done >versions
at_least 130 "$(grep -c 2 versions)" "unchanged definitions"
at_least 11 "$(grep -c 3 versions)" "superseded definitions"

# Pict's modules are compared whole, and one that has changed needs some line.
(cd "$lib/released" && find . -name '*.pi.frozen') >modules
expect_many 6 modules
while read -r file; do
    cmp -s "$lib/released/$file" "$lib/${file%.frozen}" ||
        grep -qE "^$(basename "$file" .frozen)( |\$)" "$lib/released/superseded" ||
        fail "${file%.frozen} has changed; list it in lib/released/superseded"
done <modules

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
  let number = Slice["--00.07e1 ", Below[8], 2 + Below[9]] in
  Show[[Trim[text], branch ToInt[number] into { some(x) = "\(x)", none() = "no" },
        branch ToFloat[number] into { some(x) = "\(x)", none() = "no" }]];
  m!put[text, "\(n)"]; m!update[piece, "", fun(old) => old ^ "+"]; m!remove[Text[Below[3]]];
  let keys, values = m!entries[] in
  let size = m!size[] in
  Show[list.FromArray[array.Slice[keys, Below[size + 1], size - Below[2]]]];
  Show[list.FromArray[array.Resize[values, Below[12], "-"]]]];
END
run 0 tyco -I old p.tyco
mv stdout released
expect_many 2800 released
for level in -O0 -O1; do
    run 0 tyco $level p.tyco
    cmp released stdout
done

# They fail alike, too, and at the user's call.
for call in 'Slice[a, 1, 9]' 'Slice[a, -1, 2]' 'Slice[a, 5, 9]' 'Resize[a, -1, 0]'; do
    echo "import \"array\" let a = New[3, 0] in let _ = $call in inaction" >p.tyco
    run 1 tyco -I old p.tyco
    sed -n '1s/^[^ ]*/p.tyco:1:45:/p' stderr >released
    for level in -O0 -O1; do
        run 1 tyco $level p.tyco
        diff -u released stderr
    done
done
