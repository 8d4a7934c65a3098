#!/bin/sh
# Every operator after every other, with the first one's result on either side of the second or on
# neither. A run with a seed joins no steps, so it says what the joined ones must give.
. "$top_srcdir/tests/lib.sh"

# pairs OPERATORS CONSTANT: expressions in a, b and c.
pairs() {
    set -f
    for first in $1; do
        for inner in "(a $first b)" "(a $first $2)" "($2 $first a)"; do
            for second in $1; do
                for outer in "$inner $second c" "c $second $inner" "$inner $second $2" \
                    "$inner $second (c $second b)"; do
                    printf 'io!puts["\\(%s)"];\n' "$outer"
                done
            done
            for test in '=' '<>' '<' '<=' '>' '>='; do
                for outer in "$inner $test c" "c $test $inner" "$inner $test $2" "$2 $test $inner"; do
                    printf 'io!puti[if %s then 1 else 0];\n' "$outer"
                done
            done
        done
    done
}

# agree INPUT...: for p.tyco, with each input.
agree() {
    tyco-compile -o p.tyb p.tyco
    for input in "$@"; do
        echo "$input" >input
        run 0 tyco --seed=1 p.tyco <input
        mv stdout expected
        expect_many 20 expected
        run 0 tyco-machine p.tyb <input
        diff expected stdout >differences || fail "$input: $(head differences)"
    done
}

read_three='let a = io!geti[] in let b = io!geti[] in let c = io!geti[] in'
{ echo "$read_three"; pairs '+ - *' 4; echo inaction; } >p.tyco
agree '1 3 4' '-7 5 -2' '8 4 4' '0 0 0'
{ echo "$read_three"; pairs '/ %' 4 | grep -v '[/%] ('; echo inaction; } >p.tyco
agree '19 5 3' '-19 5 -3' '16 -4 4'

{
    echo 'import "math" def Get(r) = let n = io!geti[] in r![Power[2.0, Float[n]]] in'
    echo 'let a = Get[] in let b = Get[] in let c = Get[] in'
    pairs '+ - * /' 4.0
    echo inaction
} >p.tyco
agree '1 1 2' '3 -2 5' '100 100 -100' '-100 100 128' '200 3 200'

# Loops and recursions that start with each test, against a register and against a constant.
{
    for test in '=' '<>' '<' '<=' '>' '>='; do
        for limit in b 4; do
            echo "def Loop(i, b, d, r) = if i $test $limit then r![i] else if i * i > 99 then r![0]"
            echo 'else Loop[i + d, b, d + d / 2, r] and Down(i, b, d, r) ='
            echo "if i $test $limit then r![i] else if i * i > 99 then r![0] else r![Down[i + d, b, d] + 100] in"
            echo 'io!puti[Loop[a, b, c]]; io!puti[Down[a, b, c]];'
        done
    done
    echo inaction
} | { echo "$read_three"; cat; } >p.tyco
agree '0 5 1' '9 5 -1' '4 4 1'
