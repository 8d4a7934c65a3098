#!/bin/sh
# Wherever comments and blanks stand, formatting keeps the tree and every comment, and formatting
# again changes nothing. `tyco-reformat generated 1 10000` is a longer run.
. "$top_srcdir/tests/lib.sh"

# reports COUNT TEXT: the report's lines for TEXT add up to at least COUNT.
reports() {
    at_least "$1" "$(awk "/^[0-9]+ $2\$/ { sum += \$1 } END { print sum }" stdout)" "$2"
}

run 0 find "$top_srcdir/tests" "$top_srcdir/examples" "$top_srcdir/lib" -name '*.tyco' \
    -exec tyco-reformat files 1 1 {} +
reports 400 sources
reports 380 scrambled
reports 10000 'comments put in'

run 0 tyco-reformat generated 1 $((100 / divisor))
reports $((100 / divisor)) sources
reports $((85 / divisor)) scrambled
reports $((2000 / divisor)) 'comments put in'
