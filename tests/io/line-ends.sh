#!/bin/sh
# LF, CRLF, trailing blanks and a missing last newline all read alike.
. "$top_srcdir/tests/lib.sh"

cat >read.tyco <<'END'
let n = io!geti[] in let s = io!gets[] in let b = io!getb[] in let t = io!gets[] in
io!puti[n] | io!puts[s] | io!putb[b] | io!puts[t] | let _ = io!gets[] in io!puts["extra"]
END
tyco-compile read.tyco
for input in '1\na\ntrue\nb\n' '1\r\na\r\ntrue\r\nb\r\n' '1 \t\na\ntrue  \r\nb'; do
    printf %b "$input" >input
    run 0 tyco-machine read.tyb <input
    expect_lines stdout 1 a true b
done

echo 'let n = io!geti[] in io!puti[n]' | tyco-compile -
printf 42 | tyco-machine a.tyb >stdout
expect_lines stdout 42
