#!/bin/sh
# shellcheck disable=SC2016 # traces quote source text in backquotes
# The observers show tags, not indices, and exploring keeps each queue in order.
. "$top_srcdir/tests/lib.sh"

cat >p.abcl <<'END'
[interface o [:say string int] [:get (@ [int bool])] [:never (@ int)]]
[class box o ((real r)) (script (=> [:say s n]) (==> [:get] ![1 true]))]
(let ((o (x (new box 2))))
  [x <= [:say "hi" 1]]
  (print [x <== [:get]] (the (obj-msg o) [:say "" 0]))
  [x <== [:never]])
END
run 0 tyco --trace --stuck --diagram=p.svg p.abcl
expect_lines stderr '   1  p.abcl:3:13  box = (new box 2.0)' \
    '   2  p.abcl:4:3  box![:say "hi" 1]  taken at p.abcl:2:25' \
    '   3  p.abcl:5:10  box![:get (reply)]  taken at p.abcl:2:25' \
    '   4  p.abcl:2:61  (reply)![1 true]  answers `[x <== [:get]]` at p.abcl:5:10' \
    '   5  p.abcl:6:3  box![:never (reply)#3]  taken at p.abcl:2:25' \
    'p.abcl:6:3: stuck: `[x <== [:never]]` still awaits its reply'
expect_text p.svg '>[:say "hi" 1]<'
run 3 tyco --explore p.abcl

cat >late.abcl <<'END'
[interface o [:a] [:b] [:c]]
[class c o () (wait-for (=> [:b])) (wait-for (=> [:a]))]
(let ((o (x (new c)))) [x <= [:c]] [x <= [:a]] [x <= [:b]] [x <= [:b]])
END
run 0 tyco --trace --stuck late.abcl
expect_text stderr '5  late.abcl:2:15  (passed over)#2![:a]  answers `[:a]` at late.abcl:2:36'
expect_text stderr 'late.abcl:2:15: never taken: the message `(passed over)!...`'
expect_text stderr 'late.abcl:3:60: never taken: the message `[x <= [:b]]`'

cat >race.abcl <<'END'
[class show (obj int) () (script (=> n (print n)))]
[class pair (obj int) (((obj int) out) (int n)) [out <= n] [out <= (+ n 1)]]
(let ((show (s (new show)))) (new pair s 10) (new pair s 20))
END
run 0 tyco --explore race.abcl
expect_text stdout '2 outcomes, 0 stuck or failing. The search is complete.'
