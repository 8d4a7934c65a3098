#!/bin/sh
# The listing shows each table and adjustment, and the code does no more than add and index.
. "$top_srcdir/tests/lib.sh"

cat >week.abcl <<'END'
(deftype weekday (union [:mon] [:tue] [:wed] [:thu] [:fri])
         weekend (union [:sat] [:sun])
         week (union weekday weekend))
[class calendar (obj weekend) ((week today))
  (script (=> day [today := day] (print today)))]
[(new calendar [:mon]) <= [:sun]]
END
cat >diamond.abcl <<'END'
[interface top-o [:put int] [:get (@ int)]]
[interface left-o (obj-msg top-o) [:left]]
[interface right-o (obj-msg top-o) [:right]]
[interface both-o (obj-msg left-o) (obj-msg right-o)]
[class both both-o ()
  (script (=> [:put n] (print n)) (==> [:get] !0) (=> [:left]) (=> [:right] (print "right")))]
[class user (obj both-o) ()
  (script (=> all (let ((right-o (r all))) [r <= [:put 1]] [r <= [:right]])))]
[(new user) <= (new both)]
END

for level in -O0 -O1; do
    run 0 tyco-compile -S $level week.abcl
    expect_text stdout '; week.abcl:5:29: weekend to week adds 5'
    grep -q ' add  *r[0-9]*, r[0-9]*, 5$' stdout || fail "5 is not added"
    run 0 tyco $level week.abcl
    expect_lines stdout '[:sun]'

    run 0 tyco-compile -S $level diamond.abcl
    expect_text stdout '(obj-msg both-o) has a table of 6'
    expect_text stdout ';   3  [:put int]'
    expect_text stdout 'both-o to right-o adds 3'
    # Optimised, the two messages are known, and so are the sums.
    [ $level = -O1 ] || grep -q ' add  *r[0-9]*, r[0-9]*, 3$' stdout || fail "3 is not added"
    # Indices 0 and 3 share a target, and so do 1 and 4.
    grep -q ' switch  *r[0-9]*, \(@[0-9]*\), \(@[0-9]*\), @[0-9]*, \1, \2, @[0-9]*$' stdout ||
        fail "there is no table of 6"
    run 0 tyco $level diamond.abcl
    expect_lines stdout 1 right
done
