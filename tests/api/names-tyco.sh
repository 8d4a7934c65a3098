#!/bin/sh
# What tyco_inspect finds in TyCO programs, whole and half written.
. "$top_srcdir/tests/lib.sh"

command -v tyco-names >/dev/null || skip "tyco-names is built by make check"

cat >box.tyco <<'END'
-- Boxes.

-- Holds a value.
def Box(self, v) = self?{
  -- Reads it.
  get(r) = r![v] | Box[self, v],
  set(w) = Box[self, w] }
private def Secret() = inaction
END
cat >main.tyco <<'END'
import "box" as b
def Use(c) = c!set[2]
and Kind(k) => branch k![] into { some(x) = x }
in new c b.Box[c, 1] | Use[c] |
io!puts["é\(c!get[]) \(Kind[#some[1]])"] |
new d d?*{ get() = inaction } | d!get[]
END

run 0 tyco-names main.tyco
expect_lines stdout '1:9 module box -> box.tyco' '1:17 module b -> box.tyco' \
    '2:5 definition Use' '2:9 variable c in Use' '2:14 variable c -> 2:9' \
    '2:16 label set -> box.tyco' '3:5 definition Kind' '3:10 variable k in Kind' \
    '3:23 variable k -> 3:10' '3:35 label some in Kind' '3:40 variable x in Kind' \
    '3:45 variable x -> 3:40' '4:8 variable c' '4:10 module b -> box.tyco' \
    '4:12 definition Box -> box.tyco' '4:16 variable c -> 4:8' '4:24 definition Use -> 2:5' \
    '4:28 variable c -> 4:8' '5:1 variable io -> none' '5:4 label puts -> none' \
    '5:13 variable c -> 4:8' '5:15 label get -> box.tyco' '5:24 definition Kind -> 3:5' \
    '5:30 label some -> 3:35' '6:5 variable d' '6:7 variable d -> 6:5' '6:12 label get' \
    '6:33 variable d -> 6:5' '6:35 label get -> 6:12'

box='Box : (self: {get: (): a, set: (a)}, v: a) # Holds a value.'
get='label get : (): int # Reads it.'
set='label set : (int)'
run 0 tyco-names main.tyco 4 15
expect_lines stdout "here 4:12 definition Box -> box.tyco :${box#*:}" "definition $box"
run 0 tyco-names main.tyco 1 10
expect_lines stdout 'here 1:9 module box -> box.tyco # Boxes.'
run 0 tyco-names main.tyco 2 9
expect_lines stdout 'here 2:9 variable c in Use : {set: (int), ..}'

# Usage: typing STATUS TEXT, where `@` marks the place. The text follows two lines that make a box.
typing() {
    printf 'import "box"\nnew c Box[c, 1] |\n%b' "$2" >marked
    place=$(awk '/@/ { print NR, index($0, "@") }' marked)
    tr -d @ <marked >typing.tyco
    run "$1" tyco-names typing.tyco "${place% *}" "${place#* }"
}

for text in 'c!@' 'c!@\n' 'c!@\nc!set[2]' 'c!@\n| c!set[2]' 'new d d?{ go() = c!@' \
    'new d d?{ go() = c!@\n stop() = inaction }' 'io!puti[1 + c!@' 'io!puts["a\\(c!@' \
    'let x = c!@' 'if c!@' 'let x = c!@\nio!puti[x]' 'c!set[1 2 $] |\nc!@' 'c!@ |\nc!set[) |\nc!set[3]' \
    'io!puts["open] |\nc!@' 'c!set[true] | c!@'; do
    typing 1 "$text"
    expect_lines stdout "$get" "$set"
done

# A half-written label is no part of the type, even if the object comes later.
typing 1 'new d d!g@ | Box[d, 1]'
expect_lines stdout 'here 3:9 label g -> none : ()' "$get" "$set"

typing 1 'box.@'
expect_lines stdout "definition $box"
typing 0 'let c = 1.5 in let n = 2 in io!puti[n] | @ inaction'
grep -v '^variable io' stdout >others
expect_lines others 'variable n : int' 'variable c : float' "definition $box" 'module box'

# Neither more errors than are reported nor a broken import hides the rest.
typing 1 "$(seq 120 | sed 's/.*/u&![] |/' | tr -d '\n') c!@set[1]"
tail -n 2 stdout >labels
expect_lines labels "$get" "$set"
echo 'def Bad( = ' >bad.tyco
printf 'import "bad"\nimport "box"\nnew c Box[c, 1] | c!' >importer.tyco
run 1 tyco-names importer.tyco 3 21
expect_lines stdout "$get" "$set"

# The outline survives, and the diagnostics are those of the source as given.
printf 'def A(x) = x![1 +]\nand B(y) = A[y' >broken.tyco
run 1 tyco-compile --check broken.tyco
mv stderr wanted
run 1 tyco-names broken.tyco
cmp stderr wanted || fail "the diagnostics differ"
expect_lines stdout '1:5 definition A' '1:7 variable x in A' '1:12 variable x -> 1:7' \
    '2:5 definition B' '2:7 variable y in B' '2:12 definition A -> 1:5' '2:14 variable y -> 2:7'

run 0 tyco-names main.tyco sweep 3
