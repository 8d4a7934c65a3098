#!/bin/sh
# A long type that sinks through thousands of nested bodies, one at a time, is refused.
. "$top_srcdir/tests/lib.sh"

awk 'BEGIN {
    depth = 20000
    for (i = 0; i <= depth; i++) print "def P" i "(x" i ") ="
    for (i = depth; i > 0; i--) print "x" (i - 1) "![x" i "] |"
    print "inaction"
    for (i = 0; i <= depth; i++) print "in inaction"
}' >nested.tyco
run 1 tyco-compile --check nested.tyco
expect_text stderr 'types are too large for definitions nested this deep: the limit is'
