# Reads tyco-library(7), and prints the first paragraph of each entry as a row of the C table that
# api/library.h declares.

function finish() {
    gsub(/\\&/, "", text)
    gsub(/\\\(dq/, "\"", text)
    gsub(/\\e/, "\\", text)
    gsub(/[\\"?]/, "\\\\&", text)
    if (name != "") printf "{\"%s.tyco\", \"%s\", \"%s\"},\n", part, name, text
    name = text = ""
}

function add(words) {
    text = text (text == "" ? "" : " ") words
}

/^\.(S[hs]|It|Pp|B[dl]|El)( |$)/ { finish() }
/^\.Ss / { part = $2 }
/^\.It Ic / { name = $3; next }
name == "" || /^\.\\"/ { next }
!/^\./ { add($0); next }
{
    macro = $1
    if (macro == ".Xr") { $2 = $2 "(" $3 ")"; $3 = "" }
    if (macro == ".Fl") $2 = "-" $2
    words = $0 " "
    sub(/^[^ ]* /, "", words)
    gsub(/"/, "", words)
    while (match(words, / +[,.;:] /))
        words = substr(words, 1, RSTART - 1) substr(words, RSTART + RLENGTH - 2)
    sub(/ +$/, "", words)
    add(words)
}
