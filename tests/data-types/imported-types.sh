#!/bin/sh
# A library's types and definitions come in any order, and are imported unless they are private.
. "$top_srcdir/tests/lib.sh"

cat >shapes.tyco <<'END'
def Area(s: Shape): Size => branch s into { #square[n] = Squared[n], #group[all] = 0 }
type Shape = #square[Size] | #group[Shapes]
type Shapes = list(Shape)
private type Size = int
private def Squared(n) => n * n
END
printf '%s\n' 'import "shapes"' 'let s: Shape = #square[3] in' \
    'let f = shapes.Area in io!puti[f![(s: shapes.Shape)]]' >p.tyco
run 0 tyco p.tyco
expect_lines stdout 9

printf '%s\n' 'import "shapes"' 'let n: Size = 1 in inaction' >p.tyco
run 1 tyco p.tyco
expect_text stderr "this 'Size' is private"
printf '%s\n' 'import "shapes" as s' 'def F(x: Shape) = inaction in inaction' >p.tyco
run 1 tyco p.tyco
expect_text stderr "unknown type 'Shape'"

echo 'type Shape = int' >other.tyco
printf '%s\n' 'import "shapes" import "other"' 'def F(x: Shape) = inaction in inaction' >p.tyco
run 1 tyco p.tyco
expect_text stderr "write 'shapes.Shape' or 'other.Shape'"
