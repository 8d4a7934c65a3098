#!/bin/sh
# Every workload, and each twin in the shorter forms, prints its known answer at a small size,
# optimised and not.
. "$top_srcdir/tests/lib.sh"

cat >cases <<END
ring 1000 498
calls 100 297
fanin 100 505000
spawn 1000 499500
sieve 1000 168
idle 1000 1000
fib 20 6765
tak 6 7
philosophers 8 2400
buffer 100 202000
queens 8 92
ping 8 235
broker 8 21120
tree 8 22
trees 4 620
spectral 10 1271844
strings 2 417132
maps 500 983
sorting 200 802639747
functions 3 4510821
nbody 5 6812
matrix 12 216
hash 1000 1902898472
interpreter 30 441
concdict 12 11310
barber 12 2047882642
logmap 12 4249190908
radixsort 12 322603762
apsp 2 33746
trapezoid 12 271072
graph 12 385
diff 40 245
huffman 40 137729923
life 40 994
chameneos 30 181
big 3 21333
bank 300 500500046461787
sortedlist 20 10369
cobweb 300 131755
sor 2 13157307
END
for program in "$top_srcdir"/bench/programs/*.tyco "$top_srcdir"/bench/programs/forms/*.tyco \
    "$top_srcdir"/bench/*/programs/*.tyco "$top_srcdir"/bench/untuned/*/programs/*.tyco; do
    name=$(basename "$program" .tyco)
    case $name in random31 | lehmer) continue ;; esac # libraries
    grep "^$name " cases >row || fail "$name has no known answer"
    read -r _ n answer <row
    tyco-compile -o optimised.tyb "$program"
    tyco-compile -O0 -o plain.tyb "$program"
    for code in optimised.tyb plain.tyb; do
        echo "$n" | tyco-machine "$code" >"$name.out"
        expect_lines "$name.out" "$answer"
    done
done
