#!/bin/sh
# A run-time error in native code names the same callers as it does in unoptimised threaded code.
. "$top_srcdir/tests/lib.sh"

export TYCO_GC_STRESS=

cat >p.tyco <<'END'
import "array" import "site" import "system" import "vector"
def Down(n, by) => if n = 0 then 1 / by else 1 + Down[n - 1, by]
and Even(n, by) => if n = 0 then 1 % by else 2 + Odd[n - 1, by]
and Odd(n, by) => if n < 0 then 0 else 3 + Even[n - 1, by]
and Sum(items, i, total) => if i < 0 then total else Sum[items, i + 1, total + Get[items, i]]
and Pick(items, i, total) =>
  if i >= 40 then total else Pick[items, i + 1, total + Get[items, Get[items, i] * i]]
and Make(n) => if n > 0 then 1 + Make[n - 1] else Length[New[n - 1, 0]]
and Refuse(n) => if n > 0 then 1 + Refuse[n - 1] else Panic["refused"]
and Read(n) => if n > 0 then 1 + Read[n - 1] else 1 + io!geti[]
and Apply(f, n) => if n > 0 then 1 + Apply[f, n - 1] else 1 + f![n]
and Store(self, n) = self?{
  share(by, r) = (let d = Down[2, by] in r![d + n]) | Store[self, n],
  count(by, r) = r![n / by] | Store[self, n + 1],
  late(by, r) = r![n] | io!puti[Down[1, by]] | Store[self, n + 1] }
and Proxy(self, store, n) = self?{ count(by, r) = store!count[by, r] | Proxy[self, store, n + 1] }
and Ask(n, store, by) => if n > 0 then 1 + Ask[n - 1, store, by] else 1 + store!count[by]
and Sink(self, n) = self?{ put(i) = Sink[self, n + 10 / i] }
and Tell(sink, i, r) = if i < -5 then r![0] else sink!put[i] | Tell[sink, i - 1, r]
and Both(n, by, r) = if n > 0 then r![1 + Both[n - 1, by]] else (Relay[r, by] | Relay[r, 1 / by])
and Relay(r, n) = if n > 9 then Relay[r, n - 1] else r![n]
and Serve(self, n) = self?{ share(by, r) = r![n / by] | Serve[self, n + 1] }
and Visit(by, r) = new server Serve[server, 1] | server!share[1, r] | server!share[by, r]
and Try(kind, zero, store, proxy, sink) =>
  if kind = 1 then 1 + Down[3, zero]
  else if kind = 2 then 1 + Down[300000, zero]
  else if kind = 3 then 1 + Even[8, zero]
  else if kind = 4 then 1 + Sum[New[50, 1], zero, 0]
  else if kind = 5 then 1 + Sum[New[300000, 1], zero, 0]
  else if kind = 6 then 1 + Make[3]
  else if kind = 7 then 1 + Refuse[3]
  else if kind = 8 then 1 + Read[3]
  else if kind = 9 then 1 + Apply[fun (n) => 1 + Down[1, n], 2]
  else if kind = 10 then 1 + store!share[zero]
  else if kind = 11 then 1 + Ask[2, store, 1] + Ask[2, store, zero]
  else if kind = 12 then 1 + proxy!count[1] + proxy!count[zero]
  else if kind = 13 then 1 + store!late[1] + store!late[zero]
  else if kind = 14 then 1 + Both[2, zero]
  else if kind = 15 then (let items = Vector[] in items!push[1]; 1 + items!get[zero + 1])
  else if kind = 16 then (let s = NewSite[] in 1 + (spawn Down[2, zero] at s))
  else if kind = 17 then 1 + Tell[sink, 3]
  else if kind = 18 then 1 + Visit[zero]
  else if kind = 19 then 1 + (spawn Down[2, zero])
  else if kind = 20 then 1 + Pick[New[50, 2], zero, 0]
  else if kind = 21 then 1 + Long0[zero]
  else 1 + Large[zero]
END
# The chain is long enough to be cold, and Large has too many registers for C variables.
awk 'BEGIN {
    for (i = 0; i < 40; i++)
        printf "and Long%d(by) => if by > 9 then Long%d[by / 2] * by else by + Long%d[by]\n", i, i + 1, i + 1
    print "and Long40(by) => 1 / by"
    print "and Large(by) =>"
    for (i = 0; i < 70; i++)
        printf "let a%d = by + %d in\n", i, i
    printf "Down[1, 1] + 1 / by"
    for (i = 0; i < 70; i++)
        printf " + a%d", i
    print "\nin new store, proxy, sink Store[store, 0] | Proxy[proxy, store, 0] | Sink[sink, 0] |"
    print "let kind = io!geti[] in io!puti[Try[kind, io!geti[], store, proxy, sink]]"
}' >>p.tyco
tyco-compile --emit-c p.tyco
for text in native_run_pieces LONGEST_STRIP unless_returned 'if (postponed.send)' 'that seldom runs'; do
    grep -qF "$text" p.c || fail "the C has no $text"
done

tyco-compile -O0 p.tyco
for kind in $(seq 22); do
    printf '%s\n' "$kind" 0 x >"input$kind"
    tyco-machine p.tyb <"input$kind" >/dev/null 2>"expected$kind" || :
    expect_text "expected$kind" 'run-time error: '
done
[ "$(grep -l 'note: ' expected* | wc -l)" -ge 17 ] || fail "too few errors have callers"

compare() {
    for kind in $(seq 22); do
        ./p <"input$kind" >/dev/null 2>got || :
        diff "expected$kind" got || fail "kind $kind differs"
    done
}

tyco-compile --native p.tyco
compare
runtime=$(dirname "$(command -v tyco)")/tyco-runtime
if command -v clang >/dev/null && [ -d "$runtime" ] && ! grep -qE 'sanitize|lto|coverage| -m' "$runtime/cflags"; then
    CC=clang tyco-compile --native p.tyco
    compare
fi
