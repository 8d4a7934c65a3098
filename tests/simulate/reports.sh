#!/bin/sh
# The report, --json, --trace and --diagram.
. "$top_srcdir/tests/lib.sh"

cat >"it's.tyco" <<'END'
import "check" import "list" import "random" import "system" import "time"
Sleep[1500]; io!puts["out"] | Assert[Below[20] > 0, "<\"\x01\xff&> \(Arguments[])"];
END
run 3 tyco --simulate -O0 --max-time=5 "it's.tyco" 'a b'
seed=$(sed -n 's/^Seed \([0-9]*\) fails after 1\.5.* on the host test:$/\1/p' stdout)
at_least 2 "$seed" "as the first seed to fail"
mv stdout report
run 3 sh -c "$(sed -n 's/^  repeat: //p' report)"
expect_lines stdout out
cmp stderr report

run 0 tyco --simulate=$((seed - 1)) -O0 --json "it's.tyco"
expect_lines stdout "{\"runs\": $((seed - 1)), \"seed\": null, \"fault\": null}"
run 3 tyco --simulate -O0 --json "it's.tyco"
expect_text stdout "{\"runs\": $seed, \"seed\": $seed, \"fault\": \"it's.tyco:2:"
expect_text stdout '<\"\u0001\ufffd&> []"}'

cat >echo.tyco <<'END'
import "stream" import "tcp"
def Echo(s) = branch ReadLine[s] into { line(t) = Post[s, t ^ "\n"] | Echo[s], end() = inaction, error(_) = inaction }
in let ok(l) = Listen["0.0.0.0", 7] in let ok(s) = Accept[l] in Echo[s]
END
cat >a.tyco <<'END'
import "stream" import "system" import "tcp" import "time" import "world"
def Talk(s, n, r) = Post[s, "<b>\x1b\n"] | branch ReadLine[s] into {
  line(_) = if n = 0 then r![0] else Talk[s, n - 1, r], end() = inaction, error(_) = inaction }
in let ok() = Boot["<db>", "echo.tyco", []] in Sleep[100];
let ok(s) = Connect["<db>", 7] in let _ = Talk[s, 400] in
io!puts["\(Now[])"] | Crash["<db>"]; Fail["the end"]
END
for seed in 1 2 3; do
    run 3 tyco --simulate=1 --seed=$seed a.tyco
    mv stdout plain
    run 3 tyco --simulate=1 --seed=$seed --trace --diagram=a.svg a.tyco
    cmp stdout plain
done
grep '^[0-9]*\.[0-9]\{6\} s test -> <db>: ' stderr >sent
expect_many 400 sent
expect_text a.svg '&#60;db&#62;'
expect_text a.svg 'events are left out'
expect_text a.svg 'error: the end'
[ "$(($(wc -l <a.svg)))" -lt 1500 ] || fail "the chart is not bounded"
run 2 tyco --simulate=1 --diagram=missing/a.svg a.tyco
expect_text stderr 'cannot write missing/a.svg'
