#!/bin/sh
# Assertions and goals in Pict and ABCL/ST get the verdicts that they get in TyCO.
. "$top_srcdir/tests/observe/data/lib.sh"

# Each writes a program in which a server asserts its first argument, and then does the second: it
# meets a goal twice, drops it, or loops for ever.
write_pi() {
    case $2 in
    meets) then='(g![] | g![])' ;;
    drops) then='()' ;;
    loops) then='spin!g' ;;
    esac
    cat >p.pi <<END
import "check" def spin g:Sig = spin!g
new s:^Sig
run s?g = ((assert $1 "wrong"); $then)
run s!(goal (+\$ "do" "ne"))
END
}

write_abcl() {
    case $2 in
    meets) then='[g <= [:reached]] [g <= [:reached]]' ;;
    drops) then='' ;;
    loops) then='[self <= [:go g]]' ;;
    esac
    cat >p.abcl <<END
[interface s-o [:go (obj [:reached])]]
[class s s-o () (script (=> [:go g]
  (assert $1 "wrong") $then))]
[(new s) <= [:go (goal "done")]]
END
}

for suffix in pi abcl; do
    write_$suffix true meets
    run 0 tyco p.$suffix
    run 0 tyco --explore p.$suffix
    write_$suffix false meets
    for level in -O0 -O1; do
        run 1 tyco $level p.$suffix
        grep -q "^p.$suffix:3:[0-9]*: run-time error: wrong" stderr
    done
    run 3 tyco --explore --json p.$suffix
    grep -q "\"error\": \"p.$suffix:3:" stdout
    write_$suffix true drops
    run 0 tyco p.$suffix
    run 0 tyco --stuck p.$suffix
    grep -q "^p.$suffix:4:[0-9]*: unmet goal: \"done\"" stderr
    for fault in drops loops; do
        write_$suffix true $fault
        run 3 tyco --explore --json p.$suffix
        grep -q '"unmet": \["done"\]' stdout
    done
done

# The new words are still names.
cat >p.abcl <<'END'
(deftype goal int assert int)
[class c (obj int) ((goal assert)) (print assert)]
(let ((goal (goal 1)) (assert (assert 2))) (new c (+ goal assert)))
END
run 0 tyco p.abcl
expect_lines stdout 3
echo 'def goal n:Int = printi!n val assert = 3 run goal!assert' >p.pi
run 0 tyco p.pi
expect_lines stdout 3

echo '(assert true 1)' >p.abcl
if tyco p.abcl 2>stderr; then exit 1; fi
grep -q '^p.abcl:1:14: error' stderr
