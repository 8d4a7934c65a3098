#!/bin/sh
# Memory stays flat: ten times the runs, each ending with programs, sockets and files open, need no more of it.
# shellcheck source=tests/lib.sh
. "$top_srcdir/tests/lib.sh"
test=$top_srcdir/tests/simulate/data/everything.tyco

command -v python3 >/dev/null || skip "this needs python3"
[ "$(uname)" = Linux ] || skip "this needs Linux's account of memory"
! grep -aq __asan_init "$(command -v tyco)" || skip "the sanitizer holds freed memory back, and finds leaks itself"

# peak RUNS: in kilobytes. Descriptors are few, so that a leak of those shows too.
peak() {
    python3 - tyco --simulate="$1" --cores=1 "$test" <<'END'
import resource, subprocess, sys
resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32))
subprocess.run(sys.argv[1:], check=True, stdout=sys.stderr)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
END
}

few=$(peak 200)
many=$(peak 2000)
[ "$many" -le $((few + 2048)) ] || fail "200 runs took $few KB, and 2000 took $many KB"
