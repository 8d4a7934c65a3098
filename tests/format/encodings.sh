#!/bin/sh
# A file keeps its encoding, its byte-order mark and its line ends.
. "$top_srcdir/tests/lib.sh"

command -v iconv >/dev/null || skip "needs iconv"
comment=$(printf -- '-- caf\303\251 \342\202\254 \360\237\230\200\302\240.')
printf '%s\nio!puts[\302\240"\303\251\302\240\n"\t]' "$comment" >messy
tyco-format <messy >neat
expect_text neat "$comment"
expect_text neat "$(printf '"\303\251\302\240')"
cmp -s messy neat && fail "nothing is formatted"
[ -z "$(tail -c 1 neat)" ] || fail "the last line has no end"

# saved FILE LINE-END MARK ENCODING
saved() {
    {
        [ "$3" = bare ] || printf '\357\273\277'
        case $2 in
        LF) cat "$1" ;;
        CR) tr '\n' '\r' <"$1" ;;
        CRLF) awk '{ printf "%s\r\n", $0 }' "$1" ;;
        esac
    } | iconv -f UTF-8 -t "$4"
}

for end in LF CR CRLF; do
    for form in bare:UTF-8 marked:UTF-8 marked:UTF-16LE marked:UTF-16BE; do
        saved messy $end "${form%:*}" "${form#*:}" >a.tyco
        saved neat $end "${form%:*}" "${form#*:}" >wanted
        run 0 tyco-format a.tyco
        cmp a.tyco wanted || fail "$end, $form"
        run 0 tyco-format --check a.tyco
    done
done

# becomes BEFORE AFTER: each is in the notation of printf.
# shellcheck disable=SC2059
becomes() {
    printf -- "$1" | run 0 tyco-format
    printf -- "$2" | cmp - stdout
}
becomes '-- caf\351 \377\000.\nio!puti[ 1]' '-- caf\351 \377\000.\nio!puti[1]\n'
becomes '#!/usr/bin/env tyco\n-- a\r\ninaction\r\n' '#!/usr/bin/env tyco\n-- a\ninaction\n'
becomes '-- a\r\n-- b\ninaction' '-- a\r\n-- b\r\ninaction\r\n'

# Half a surrogate pair could not be written back.
printf '\377\376-\000-\000\000\330\n\000' >a.tyco
cp a.tyco before
run 1 tyco-format a.tyco
expect_text stderr "a.tyco:1:3: error: the file's UTF-16 is damaged"
cmp a.tyco before
