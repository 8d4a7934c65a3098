#!/bin/sh
# shellcheck disable=SC2016 # traces quote source text in backquotes
# The observers speak Pict.
. "$top_srcdir/tests/lib.sh"

cat >p.pi <<'END'
new c:^[Int String]
def f (n:Int) : Int = n
def never [r:Sig] = ()
run (c![(f 1) "s"] | c?*[n _] = ((never); ()) | (new d d!5))
END
run 0 tyco --trace --stuck --diagram=p.svg p.pi
expect_text stderr 'p.pi:4:9  f![1 (reply)]  in `(f 1)`'
expect_text stderr 'p.pi:4:6  c![1 "s"]  taken at p.pi:4:22'
expect_text stderr 'p.pi:4:34: stuck: `(never)` still awaits its reply'
expect_text stderr 'p.pi:4:56: never taken: the message `d!5`'
expect_text p.svg '>[1 "s"]<'

# A reply that would go straight to a definition is awaited too.
echo 'def f [r:!Int] = () run printi!(f)' >lost.pi
run 3 tyco --explore lost.pi

# The prelude's own messages are left out.
run 0 tyco --trace --stuck "$top_srcdir/examples/slot.pi"
expect_many 3 stderr
! grep "never taken\|'" stderr || fail "the prelude shows through"

# A choice may go either way, and takes just one.
cat >choice.pi <<'END'
val [a as] = (newEventChan)
val [b bs] = (newEventChan)
run (a!"a" | b!"b" | sync!($ (=> as print) (=> bs print)))
END
run 0 tyco --explore choice.pi
expect_text stdout '| a'
expect_text stdout '| b'
expect_text stdout '2 outcomes, 0 stuck or failing. The search is complete.'
