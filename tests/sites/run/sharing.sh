#!/bin/sh
# Shared data is not copied again, is freed cell by cell, and counts against the heap limit.
. "$top_srcdir/tests/lib.sh"

unset TYCO_GC_STRESS

# fits PROGRAM: it prints "done" within a small heap, on one thread and on several.
fits() {
    printf '%s\n' 'import "site" import "time" import "system" import "list" import "string" as string
        def Echo(x) => x def Push(x, rest) => #cons[x, rest]' "$1" >p.tyco
    for cores in 1 3; do
        run 0 tyco --cores=$cores --max-heap=12M --stats p.tyco
        expect_lines stdout "done"
    done
}

# Copying the list on each trip would take thousands of collections.
fits 'def Go(s, items, n) = if n = 0 then io!puts["done"] else Go[s, spawn Push[n, items] at s, n - 1]
      in Go[NewSite[], [], 4000]'
collections=$(sed -n 's/^collections:* *\([0-9]*\).*/\1/p' stderr)
[ "$collections" -lt 300 ] || fail "there were $collections collections"

# One item of each list is kept, which must not keep the rest.
fits 'def Go(s, kept, n) = if n = 0 then (if Length[kept] = 100 then io!puts["done"]) else
        branch spawn Echo[Map[Range[0, 2000], fun(i) => #[i, n]]] at s into {
          [] = inaction, #cons[first, _] = Go[s, #cons[first, kept], n - 1] }
      in Go[NewSite[], [], 100]'
fits 'def Go(s, n) = if n = 0 then io!puts["done"] else
        Go[s, n - string.Length[spawn Echo[string.Repeat["x", 100000]] at s] / 100000]
      in Go[NewSite[], 500]'

# A sender of shared lists is held back by their size.
fits 'def Send(box, s) = let items = spawn Echo[Range[0, 5000]] at s in box![items] | Send[box, s]
      and Take(box) = box?(_) = Sleep[50]; Take[box]
      in new box spawn Send[box, NewSite[]] | Take[box] | (Sleep[300]; io!puts["done"] | Exit[0])'

# The site that keeps shared strings fails, and not the one that makes them.
fits 'def Hoard(self, kept) = self?(text, r) = r![] | Hoard[self, #cons[text, kept]]
      and Start(r) = new self r![self] | Hoard[self, []]
      and Feed(to) = to![string.Repeat["x", 100000]]; Feed[to]
      in let s = NewSite[] in let to = spawn Start[] at s in
      Feed[to] | branch Watch[s] into { stopped() = inaction, failed(_) = io!puts["done"] }'
