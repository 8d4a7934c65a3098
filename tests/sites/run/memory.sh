#!/bin/sh
# Sites and references are freed, senders are held back, and the heap limit bounds the sum.
. "$top_srcdir/tests/lib.sh"

unset TYCO_GC_STRESS
count=$((50000 / divisor))

# fits PROGRAM: it prints "done" within a small heap, on one thread and on several.
fits() {
    printf '%s\n' 'import "site" import "time" import "system" import "array"' "$1" >p.tyco
    for cores in 1 3; do
        run 0 tyco --cores=$cores --max-heap=12M p.tyco
        expect_lines stdout "done"
    done
}

# loop DEFINITIONS STEP: runs the step, a call, many times.
loop() {
    fits "def $1 and Loop(n) = if n = 0 then io!puts[\"done\"] else $2; Loop[n - 1] in Loop[$count]"
}

loop 'Echo(r) = r![]' 'spawn Echo[]'
# Each leaves a server behind, which the main site reaches only through a dead proxy.
loop 'Make(r) = new self r![self] | self?*(a) = a![]' 'let server = spawn Make[] in server![]'
# Two idle sites that reach only one another.
loop 'Other(back, r) = new me r![me] | me?*() = back![]
      and One(r) = new me let other = spawn Other[me] in r![] | me?*() = other![]' 'spawn One[]'
loop 'Divide(n) = io!puti[1 / n]
      and Try(r) = let s = NewSite[] in spawn Divide[0] at s |
        branch Watch[s] into { failed(_) = r![], stopped() = inaction }' 'Try[]'
loop 'Echo(r) = r![]
      and Try(r) = let s = NewSite[] in spawn Echo[r] at s |
        branch Watch[s] into { failed(_) = inaction, stopped() = inaction }' 'Try[]'
# Sites that are stopped while they watch a site that goes on, or wait at a channel of one.
fits "def Client(server, jobs, r) = r![] | (jobs?() = inaction) |
        branch Watch[server] into { failed(_) = inaction, stopped() = inaction }
      and Loop(server, jobs, n) = if n = 0 then io!puts[\"done\"] | jobs![] else
        let s = NewSite[] in spawn Client[server, jobs] at s; Stop[s]; Loop[server, jobs, n - 1]
      in new jobs Loop[NewSite[], jobs, $count]"
# A chain of sites, each of which makes the next and ends.
fits "def Next(n) = if n = 0 then io!puts[\"done\"] else spawn Next[n - 1] in Next[$count]"
# Sites that are started faster than they run.
fits "def Tell(c) = c![] and Start(c, n) = if n > 0 then spawn Tell[c] | Start[c, n - 1]
      and Count(c, n) = if n = 0 then io!puts[\"done\"] else c?() = Count[c, n - 1]
      in new c Start[c, $count] | Count[c, $count]"
fits 'def Send(box, n) = box![n] | Send[box, n + 1] and Take(box) = box?(_) = Sleep[5]; Take[box]
      in new box spawn Send[box, 0] | Take[box] | (Sleep[200]; io!puts["done"] | Exit[0])'
# Large messages, and a channel that lives in neither the sender's site nor the receiver's.
fits 'def Send(box, n) = box![New[20000, n]] | Send[box, n + 1]
      and Take(box) = box?(_) = Sleep[2]; Take[box]
      in new box spawn Send[box, 0] | Take[box] | (Sleep[200]; io!puts["done"] | Exit[0])'
fits "def Send(box, n) = if n > 0 then box![n] | Send[box, n - 1]
      and Take(box) = box?(n) = if n = 1 then io!puts[\"done\"] else Take[box]
      in new box spawn Send[box, $count * 10] | spawn Take[box]"

# Neither site is over the limit, but their sum is, and the larger one fails.
fits 'def Hold(words, r) = let kept = New[words, 0] in new self r![self] | self?*(a) = a![Length[kept]]
      in let small = NewSite[] in let large = NewSite[] in
      let a = spawn Hold[1000000] at large in let b = spawn Hold[700000] at small in
      branch Watch[large] into { stopped() = io!puti[a![]], failed(_) =
        if b![] = 700000 then io!puts["done"] }'
