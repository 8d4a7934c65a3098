#!/bin/sh
# Bytes that are not text are fine in a comment, and get one clear error elsewhere.
. "$top_srcdir/tests/lib.sh"

# rejects BYTES HEAD: BYTES has the escapes of printf's %b.
rejects() {
    printf '%b' "$1" >a.tyco
    run 1 tyco-compile --check a.tyco
    grep -a ' error: ' stderr >heads
    expect_lines heads "a.tyco:$2"
}

printf 'inaction -- caf\351 \377\000\300\n' >a.tyco
run 0 tyco-compile --check a.tyco

advice='is not UTF-8; save the file with the UTF-8 encoding'
rejects 'io!puts["caf\0351"] | io!puts["\0350"]' "1:13: error: byte 0xE9 $advice"
rejects 'new caf\0351 caf\0351![]' "1:8: error: byte 0xE9 $advice"
rejects 'io!puts["\0300\0200"]' "1:10: error: byte 0xC0 $advice"
rejects 'io!puts["\0355\0240\0200"]' "1:10: error: byte 0xED $advice"
rejects 'inaction \0342\0200' "1:10: error: byte 0xE2 $advice"
rejects '\0377\0376a\0000\0000\0330' "1:2: error: byte 0xFF $advice"
rejects 'inaction\0000\0000 ' '1:9: error: unexpected zero byte; is this a text file?'
rejects 'inaction \0033' '1:10: error: unexpected control character U+001B'
rejects 'new a\0342\0200\0213b inaction' "1:6: error: unexpected character '<U+200B>' (U+200B)"
rejects 'new\0342\0200\0203a inaction' \
    "1:4: error: '$(printf '\342\200\203')' is a typographic space (U+2003); type an ordinary space instead"
rejects 'i\0000o\0000' \
    "1:1: error: the file's encoding seems to be UTF-16 without a byte-order mark; save it as UTF-8"
rejects '\0377\0376\0000\0000i\0000\0000\0000' \
    "1:1: error: the file's encoding seems to be UTF-32; save it as UTF-8"
rejects '' "1:1: error: the file holds no program; the smallest one is 'inaction'"
