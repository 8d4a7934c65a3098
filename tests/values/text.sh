#!/bin/sh
# The text of data reads back as source, meets the heap limit, and is the same in every kind of run.
. "$top_srcdir/tests/lib.sh"

imports='import "dict" as dict import "list" import "set" as set import "string" as string'
value='#{bytes: Map[Range[0, 256], fun(n) => string.FromByte[n] ^ "("],
         codes: string.FromCodePoints[Flatten[[Range[0, 900], [0x2028, 0xFEFF, 0xFFFF, 0x10FFFF]]]],
         if: #[-1, -2.5e-300, true, #then[]], d: dict.FromList[[#[set.FromList[["a"]], [1.0]]]]}'
printf '%s\n' "$imports" "let v = $value in" 'io!puts["\(v)"]' >print.tyco
run 0 tyco print.tyco
{ printf '%s\n' "$imports io!putb[$value ="; cat stdout; echo ']'; } >read.tyco
run 0 tyco read.tyco
expect_lines stdout true

cat >long.tyco <<'END'
def Double(times, tree) => if times = 0 then tree else Double[times - 1, #two[tree, tree]]
in io!puts["\(Double[24, #leaf[]])"]
END
run 1 tyco --max-heap=8M long.tyco
expect_text stderr 'long.tyco:2:'
expect_text stderr 'the text of this value is longer than the heap limit'

cat >kinds.tyco <<'END'
import "array" as array import "map" import "primitive" import "set" as set import "site" import "vector"
def Yield(reply) = new step step![] | step?() = reply![]
in new a, b
let table = Table[] in
let spare = Vector[] in
table!put[[a], 1]; Yield[]; table!put[[b], 2]; table!put[[a], 3];
spare!push[#{to: [a], s: set.FromList[[1]]}];
let odd = #[a, array.Empty[], timer_new[], NewSite[], Home[a]] in
Yield[];
io!puts["\(odd) \(odd = odd) \([a] = [b]) \(table!size[]) \(spare!get[0].s)"]
END
line='#[<channel>, <array>, <timer>, <site>, <site>] true false 2 set.FromList[[1]]'
for way in -O1 -O0 --trace --seed=1 --explore; do
    run 0 tyco $way kinds.tyco
    expect_text stdout "$line"
done

# Only the compiler may call the primitive whose signature is wider than its meaning.
echo 'import "primitive" let _ = list_onto[[1], [2]] in inaction' >unsafe.tyco
run 1 tyco unsafe.tyco
expect_text stderr "'list_onto'"
