# shellcheck shell=sh
# For tests of what a pass does to the code.
. "$top_srcdir/tests/lib.sh"

# program LINE...: compiles standard input, which must print these lines at both levels when its
# own input is 5. Leaves p.tyb optimised, and the two listings without their comments.
program() {
    cat >p.tyco
    for level in 0 1; do
        tyco-compile -O$level -S p.tyco | sed 's/ *;.*//' >listing$level
        tyco-compile -O$level p.tyco
        echo 5 | run 0 tyco-machine --stats p.tyb
        expect_lines stdout "$@"
    done
}

# becomes PATTERN BEFORE AFTER: so many lines match without optimisation, and so many with it.
becomes() {
    found="$(grep -cE "$1" listing0 || true) $(grep -cE "$1" listing1 || true)"
    [ "$found" = "$2 $3" ] || fail "'$1': $found, expected $2 $3, in: $(cat listing1)"
}

# The optimised program has looped in one frame.
allocates_little() {
    grep -qE '^allocated: [0-9]{1,3} bytes' stderr || fail "$(cat stderr)"
}
