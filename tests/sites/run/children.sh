#!/bin/sh
# The child processes of a site that is stopped, or fails, get SIGTERM.
. "$top_srcdir/tests/lib.sh"

# It says when it is ready for the signal, and then what it has got.
cat >child <<'EOF'
#!/bin/sh
trap 'echo terminated >fate; exit' TERM
echo ready
i=0
while [ ! -e leave ] && [ $((i += 1)) -lt 1000 ]; do sleep 0.05; done
echo left >fate
EOF
chmod +x child

# meets FATE STATUS PROCESS [OPTION]...: the process starts a child by Launch, and ends.
meets() {
    rm -f fate leave
    printf '%s\n' 'import "process" import "site" import "stream" import "system" import "array"' \
        'def Launch() => branch Start["./child", []] into { error(why) = Panic[why],
           ok(child, _, output, _) = branch ReadLine[output] into { line(_) = child, end() = child, error(_) = child } }
         and Drop(r) = let _ = Launch[] in r![]
         and Divide(n) = io!puti[1 / n]
         and Churn(n, r) = if n = 0 then r![] else let _ = New[100000, 0] in Churn[n - 1, r]' \
        "in let s = NewSite[] in $3" >p.tyco
    fate=$1 status=$2
    shift 3
    tyco "$@" p.tyco >stdout 2>stderr || [ $? -eq "$status" ] || {
        ! grep -q 'without libuv' stderr || skip "needs libuv"
        fail "$(cat p.tyco stderr)"
    }
    ! grep -q 'without libuv' stderr || skip "needs libuv"
    : >leave
    while [ ! -s fate ]; do sleep 0.02; done
    [ "$(cat fate)" = "$fate" ] || fail "the child has $(cat fate) in: $(tail -n 1 p.tyco)"
}

meets terminated 0 'spawn Drop[] at s; Stop[s]; Exit[0]'
meets terminated 0 'spawn Drop[] at s; Stop[s]; inaction' --seed=1
meets terminated 0 'spawn Drop[] at s; spawn Divide[0] at s'
# The handle has been collected, or closed.
meets terminated 0 'spawn Drop[] at s; spawn Churn[100] at s; Stop[s]; inaction'
meets terminated 0 'def Shut(r) = let child = Launch[] in Abort[child] | r![] in spawn Shut[] at s; Stop[s]; inaction'
# The site that has started it has run out of work, and the one that made that site is stopped.
meets terminated 0 'def Below(r) = spawn Drop[]; Churn[100, r] in
    spawn Below[] at s; Churn[100]; Stop[s]; inaction'
# The whole program fails.
meets terminated 1 'spawn Drop[] at s; Divide[0]'
# A child belongs to the site to which its handle has moved.
meets left 0 'let _ = spawn Launch[] at s in Stop[s]; inaction'
meets terminated 0 'def Take(child, r) = r![] in spawn Take[Launch[]] at s; Stop[s]; inaction'
meets terminated 0 'def Take(child) = inaction in Stop[s]; spawn Take[Launch[]] at s'
# A program that merely ends leaves its children to run.
meets left 0 'spawn Drop[] at s; inaction'
meets left 0 'spawn Drop[] at s; Exit[0]'
meets left 1 'Drop[]; Divide[0]'

# A child that outlives the signal costs no descriptor.
cat >stubborn <<'EOF'
#!/bin/sh
trap '' TERM
echo ready
i=0
while [ ! -e all-leave ] && [ $((i += 1)) -lt 100 ]; do sleep 0.5; done
EOF
chmod +x stubborn
cat >p.tyco <<'EOF'
import "process" import "site" import "stream" import "system"
def Job(r) = branch Start["./stubborn", []] into { error(why) = Fail[why],
  ok(_, _, output, _) = branch ReadLine[output] into { line(_) = r![], end() = r![], error(_) = r![] } }
and Loop(n) = if n = 0 then io!puts["done"] else let s = NewSite[] in spawn Job[] at s; Stop[s]; Loop[n - 1]
in Loop[30]
EOF
sh -c 'ulimit -n 40; exec tyco p.tyco' >stdout 2>&1 || :
: >all-leave
sleep 0.6
expect_lines stdout "done"
