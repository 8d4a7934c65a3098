#!/bin/sh
# The machine has steps of their own for dividing by a constant and for testing against one. At the
# edges of the integers, each must agree with the step that reads the same number from a register.
. "$top_srcdir/tests/lib.sh"

numbers="1 2 3 5 7 10 641 1000 2147483647 4294967297 1000000007 2305843009213693951
    2305843009213693953 3074457345618258603 4611686018427387903 -3 -4611686018427387902"

{
    echo 'import "list"'
    echo 'let zero = io!geti[] in let most = 4611686018427387903 + zero in'
    echo 'def Around(k) => let top = most / k * k in'
    echo '  [zero, 1, -1, k, k - 1, -k, 1 - k, top, top - 1, -top, 1 - top, most, most - 1, -most - 1]'
    echo 'def Count(ns, agrees) => Fold[ns, 0, fun(sum, n) => if agrees![n] then sum + 1 else sum]'
    echo 'in let total = 0 in'
    for k in $numbers; do
        echo "let k = $k + zero in let total = total + Count[Around[k], fun(n) =>"
        for operator in / %; do
            echo "  n $operator ($k) = n $operator k and"
        done
        for relation in '<' '<=' '>' '>=' '='; do
            echo "  (if n $relation $k then 1 else 2) = (if n $relation k then 1 else 2) and"
            echo "  (if not (n $relation $k) then 1 else 2) = (if n $relation k then 2 else 1) and"
        done
        echo "  true] in"
    done
    echo 'io!puti[total]'
} >edges.tyco

echo 0 | tyco edges.tyco >counted
[ "$(cat counted)" = $((17 * 14)) ] || fail "only $(cat counted) numbers agree"
