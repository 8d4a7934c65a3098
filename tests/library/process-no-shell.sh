#!/bin/sh
# A file that the system cannot run is an error, and is never given to a shell.
. "$top_srcdir/tests/lib.sh"

mkdir bin
echo 'echo by a shell' >bin/text
printf '\177ELF\necho by a shell\n' >bin/damaged
printf '#!%s/bin/text\necho by a shell\n' "$PWD" >bin/nested
printf '#!/bin/sh\necho as a script\n' >bin/script
chmod +x bin/*
cat >p.tyco <<'EOF'
import "list" import "process"
Each[["bin/text", "text", "damaged", "nested", "script"], fun(name) =>
  branch Run[name, []] into { ok(_, out, _) = io!puts[out], error(why) = io!puts[why] }];
EOF
run 0 env PATH="$PWD/bin:$PATH" tyco p.tyco
! grep -q 'without libuv' stdout || skip "needs libuv"
refusal='Exec format error'
expect_lines stdout "$refusal" "$refusal" "$refusal" "$refusal" 'as a script' ''
