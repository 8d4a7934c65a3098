#!/bin/sh
# Outer variables become arguments, also of the definitions in between.
. "$top_srcdir/tests/optimiser/data/lib.sh"

program 5 <<'END'
let k = io!geti[] in
def Inner(n) = if n > 0 then Inner[n - 1] else io!puti[k] in
def Outer(n) = if n > 0 then Outer[n - 1] else Inner[3] in
def Closed(n) = if n > 0 then Closed[n - 1] in
Outer[3] | Closed[3]
END
becomes 'procedure (Inner|Outer)#., arguments 2' 2 2
becomes 'procedure Closed#., arguments 1' 1 1
