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

# save_all SUFFIX: saves the file named text in every way.
save_all() {
    utf8 <text >"plain.$1"
    { printf '\357\273\277' && cat "plain.$1"; } >"mark.$1"
    awk '{ printf "%s\r\n", $0 }' "plain.$1" >"crlf.$1"
    tr '\n' '\r' <"plain.$1" >"cr.$1"
    printf '%s' "$(cat "plain.$1")" >"unended.$1"
    tr ' ' '\t' <"plain.$1" >"tabs.$1"
    sed "s/ /$(printf '\302\240')/g" "plain.$1" >"no-break.$1"
    utf16 le <text >"little.$1"
    utf16 be <text >"big.$1"
    awk '{ printf "%s\r\n", $0 }' text | utf16 le >"notepad.$1"
}

# runs SUFFIX LINE...
runs() {
    suffix=$1
    shift
    printf '%s\n' '#!/usr/bin/env tyco' "$@" >text
    save_all "$suffix"
    for file in *."$suffix"; do
        run 0 tyco "$file"
        expect_lines stdout 'é😀' b
    done
}

# fails SUFFIX MESSAGE LINE...
fails() {
    suffix=$1 message=$2
    shift 2
    printf '%s\n' "$@" >text
    save_all "$suffix"
    for file in *."$suffix"; do
        run 1 tyco-compile --check "$file"
        expect_text stderr "$file:$message"
    done
}

runs tyco '-- ~' 'def Caf@(s) = io!puts[s] in Caf@["@~' 'b"] -- end'
runs pi '{- ~ -}' 'def caf@ s = print!s run caf@!"@~' 'b" {- end -}'
runs abcl '; ~' '(let ((string (caf@ "@~' 'b"))) (print caf@)) ; end'

fails tyco "3:15: error: expected an expression, found ']'" '-- ~' '' 'new @ @!["~" +]'
fails pi "3:18: error: unknown name 'x'" '{- ~ -}' '' 'new @ run @!["~" x]'
fails abcl "3:12: error: unknown variable 'é'" '; ~' '' '(print "~" @)'

echo 'run print!“x”' >curly.pi
echo '(print “x”)' >curly.abcl
for file in curly.*; do
    run 1 tyco-compile "$file"
    expect_text stderr U+201C
done
