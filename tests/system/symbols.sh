#!/bin/sh
# Nothing in machine/ but machine/system/ reaches the outside. Its objects, and those of support/ and
# bytecode/ that they lead to, may use only the functions of the C library that are listed here.
. "$top_srcdir/tests/lib.sh"

build=$(dirname "$(command -v tyco)")
[ -f "$build/libsupport.a" ] || skip "needs the build folder"
[ "$(uname)" = Linux ] || skip "knows only the names in Linux's C libraries"

allowed='malloc calloc realloc free posix_memalign
    mem(chr|cmp|cpy|mem|move|set) bcmp stpcpy str(n?cmp|n?len|r?chr|c?spn|str|cpy|to(d|u?ll?))
    strerror(_r)? v?snprintf qsort _?(sig)?(set|long)jmp abort __assert_fail __errno_location
    l?l?abs atan2 ceil cos exp fabs floor fma fmod frexp log pow rint round sin sincos sqrt trunc
    pthread_mutex_(init|destroy|lock|unlock) pthread_cond_(init|destroy|signal|broadcast|wait)'
# A condition is waited for without a timeout, and only while a thread from the system is at work.

from_compilers='_GLOBAL_OFFSET_TABLE_ __[a-z]+[sdt][if][0-9]? _?__tls_get_addr [.]TOC[.]
    __(asan|ubsan|tsan|sanitizer|gcov|llvm|stack_chk|aeabi|aarch64|atomic|x86|start|stop)[_.].*'

# outsiders OBJECT...: prints each symbol that is not allowed, after the object that uses it.
outsiders() {
    { nm -AP "$@" && nm -AP "$build/libsupport.a" | sed 's/^/library /'; } |
        patterns="$allowed $from_compilers" awk '
            function visit(object,    names, count, i, name) {
                if (seen[object]++)
                    return
                count = split(uses[object], names)
                for (i = 1; i <= count; i++) {
                    name = names[i]
                    if (name ~ /^__.*_chk$/) # as _FORTIFY_SOURCE names a function
                        name = substr(name, 3, length(name) - 6)
                    sub(/^__(isoc[0-9]+|xpg)_/, "", name)
                    if (name in home)
                        visit(home[name])
                    else if (name !~ pattern)
                        print object, name
                }
            }
            BEGIN {
                pattern = ENVIRON["patterns"]
                gsub(/[ \n]+/, "|", pattern)
                pattern = "^(" pattern ")$"
            }
            { is_root = !sub(/^library /, "") }
            is_root { roots[$1] }
            $3 == "U" { uses[$1] = uses[$1] " " $2 }
            $3 ~ /^[A-TV-Z]$/ { home[$2] = $1 }
            END { for (object in roots) visit(object) }'
}

# The unwinder is no part of the machine's library: only native executables link it.
(cd "$top_srcdir" && find machine -name '*.c' ! -path 'machine/system/*' ! -name unwind.c) |
    sed 's|\([^/]*\)\.c$|libmachine_a-\1.o|' >objects
expect_many 30 objects
ln -s "$build/machine" machine
# shellcheck disable=SC2046 # a list of paths
nm $(cat objects) >/dev/null
# shellcheck disable=SC2046
outsiders $(cat objects) >found
expect_lines found

# The check can fail.
outsiders machine/system/libmachine_a-posix.o >found
expect_text found clock_gettime
expect_text found pthread_create
