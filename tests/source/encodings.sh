#!/bin/sh
# Every way of saving a text gives the same program, and the same places in messages.
. "$top_srcdir/tests/lib.sh"

# utf16 le|be: converts ASCII with the stand-ins @ for U+00E9 and ~ for U+1F600, and adds the mark.
utf16() {
    od -An -v -tu1 | awk -v order="$1" '
        function unit(code, high, low) {
            high = int(code / 256)
            low = code % 256
            printf "\\0%o\\0%o", order == "be" ? high : low, order == "be" ? low : high
        }
        BEGIN { unit(65279) }
        {
            for (i = 1; i <= NF; i++)
                if ($i == 126) { unit(55357); unit(56832) }
                else unit($i == 64 ? 233 : $i)
        }' >escapes
    printf '%b' "$(cat escapes)"
}

utf8() {
    sed -e 's/@/é/g' -e 's/~/😀/g'
}

# save_all: saves the file named text in every way.
save_all() {
    utf8 <text >plain.tyco
    { printf '\357\273\277' && cat plain.tyco; } >mark.tyco
    awk '{ printf "%s\r\n", $0 }' plain.tyco >crlf.tyco
    tr '\n' '\r' <plain.tyco >cr.tyco
    printf '%s' "$(cat plain.tyco)" >unended.tyco
    tr ' ' '\t' <plain.tyco >tabs.tyco
    sed "s/ /$(printf '\302\240')/g" plain.tyco >no-break.tyco
    utf16 le <text >little.tyco
    utf16 be <text >big.tyco
    awk '{ printf "%s\r\n", $0 }' text | utf16 le >notepad.tyco
}

printf '%s\n' '#!/usr/bin/env tyco' '-- ~' 'def Caf@(s) = io!puts[s] in Caf@["@~' 'b"] -- end' >text
save_all
for file in *.tyco; do
    run 0 tyco-compile -o out.tyb "$file"
    run 0 tyco-machine out.tyb
    expect_lines stdout 'é😀' b
done

printf '%s\n' '-- ~' '' 'new @ @!["~" +]' >text
save_all
for file in *.tyco; do
    run 1 tyco-compile --check "$file"
    expect_text stderr "$file:3:15: error: expected an expression, found ']'"
done
