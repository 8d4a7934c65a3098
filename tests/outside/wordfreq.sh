#!/bin/sh
# examples/wordfreq.tyco agrees with sort and uniq, on the manual.
. "$top_srcdir/tests/lib.sh"

export LC_ALL=C
{ cat "$top_srcdir"/man/*.7 && printf 'é\tz\r\n\v\f last'; } >text
tr -s ' \t\v\f\r' '\n' <text | sed '/^$/d' | sort | uniq -c | sed 's/^ *//' | sort -k1,1nr -k2 >expected
expect_many 1000 expected
run 0 tyco "$top_srcdir/examples/wordfreq.tyco" text
cmp stdout expected
run 0 tyco "$top_srcdir/examples/wordfreq.tyco" /dev/null
expect_lines stdout
run 1 tyco "$top_srcdir/examples/wordfreq.tyco" missing
expect_lines stderr 'wordfreq: missing: No such file or directory'

# The same words, as other systems save them.
printf '\357\273\277b\r\ncaf\303\251 b\r\n' >marked
printf '\377\376b\0\r\0\n\0c\0a\0f\0\351\0 \0b\0' >utf16
printf '\0b\0\r\0c\0a\0f\0\351\0 \0b' >unmarked
for saved in marked utf16 unmarked; do
    run 0 tyco "$top_srcdir/examples/wordfreq.tyco" $saved
    expect_lines stdout '2 b' '1 café'
done
printf 'b\ncaf\351 b\n' >latin1
run 1 tyco "$top_srcdir/examples/wordfreq.tyco" latin1
expect_text stderr 'latin1: The encoding is neither UTF-8 nor UTF-16: line 2 '
