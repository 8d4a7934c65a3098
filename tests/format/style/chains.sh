#!/bin/sh
# A chain does not drift to the right, and real nesting stops at a margin, where it draws no warning.
. "$top_srcdir/tests/lib.sh"

# Usage: stays_within INDENT LINK [END]
stays_within() {
    awk -v link="$2" -v end="${3-}" 'BEGIN {
        print "new a let c = true in"
        for (i = 0; i < 500; i++) print link
        print "a![]"
        for (i = 0; i < 500; i++) print end
    }' >chain.tyco
    run 0 tyco-format chain.tyco
    run 0 tyco-format --check chain.tyco
    if grep -m 1 "^ \{$1\} " chain.tyco; then
        exit 1
    fi
    tyco --types chain.tyco >types 2>warnings
    if grep "runs only in\|is local to" warnings; then
        exit 1
    fi
}

stays_within 0 'let x = 1 in'
stays_within 0 'io!puti[1];'
stays_within 0 'new b'
stays_within 0 'def F() = a![] in'
stays_within 0 'if c then a![] else'
stays_within 2 'a?() ='
stays_within 6 'new r r![] | r?() ='
stays_within 80 'if c then io!puti[1];'
stays_within 80 'if c then a![] else a![] |'
stays_within 80 'def F() = io!puti[1];' 'in F[]'
