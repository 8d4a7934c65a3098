#!/bin/sh
# What --signatures prints. pasted-back.sh checks that these heads compile.
. "$top_srcdir/tests/lib.sh"

run 0 tyco --signatures "$top_srcdir/tests/signatures/data/heads.tyco"
diff -u - stdout <<'END'
type T1(a) = #leaf[] | #node[T1(a), a, T1(a)]
type T2(a) = #cons[a, T2(a)] | #nil[] | ..
Twice(f: fun(a): a, x: a): a
Count(xs: list(a)): int
Area(shape: Shape): int
Half(n: int): !error[string] | !ok[int]
Norm(#{x, y: down}: #{x: int, y: int, ..}): int
Split(n: a): ![#[a, string], #some[a] | ..]
Cell(self: {get: (): a, set: (a)}, value: a)
Size(tree: T1(a)): int
Deeper(tree: T1(a)): int
Keep(x: item, y: a): #[item, a]
Tag(x: a, reply: {val: (#[a, int]), ..})
  Inner(y: b): #[a, b]
  Tied(z, n: int)
Empty(): T2(a)
Call(f: {val: (int): int, ..}): int
END

# A declared name is used only where it is in scope, and an imported one with its module's name.
echo 'type Shape = #dot[] private type Inner = #inner[] def Inside(): Inner => #inner[]' >shapes.tyco
cat >p.tyco <<'END'
import "shapes"
def Draw(shape: Shape) => Inside[]
def Early(v) => branch v into { #on[] = 1, #off[] = 0 }
in new c
type Switch = #on[] | #off[]
def Late(v) => Early[v]
in inaction
END
run 0 tyco-compile --signatures p.tyco
expect_lines stdout 'Draw(shape: shapes.Shape): #inner[]' 'Early(v: #off[] | #on[]): int' \
    'Late(v: Switch): int'

echo 'run ()' >p.pi
run 2 tyco --signatures p.pi
expect_text stderr '--signatures is only for TyCO'
run 2 tyco --signatures --types p.tyco
expect_text stderr 'give only one of'
