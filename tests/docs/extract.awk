# Turns a page of the manual into a shell script that replays its examples, and writes what the
# script should print to the file `shown`. examples.sh describes the kinds of block.

function refuse(why) {
    print FILENAME ":" FNR ": " why | "cat >&2"
    refused = 1
    exit 1
}

function quoted(text) {
    gsub(/'/, "'\"'\"'", text)
    return "'" text "'"
}

function unescaped(text,    plain, at, code) {
    for (plain = ""; (at = index(text, "\\")); text = substr(text, at + 2)) {
        code = substr(text, at + 1, 1)
        if (code !~ /[e&-]/)
            refuse("in an example, use only the escapes \\e, \\& and \\-")
        plain = plain substr(text, 1, at - 1) (code == "e" ? "\\" : code == "-" ? "-" : "")
    }
    return plain text
}

function open_block(description,    word) {
    inside = 1
    kind = split(description, word, " ") == 2 ? "file" : description
    if (kind == "file") {
        language = word[1]
        file = word[2]
        unused[file] = FNR
        print ": >" quoted(file)
    }
}

function close_block() {
    inside = 0
    if (kind == "file" && language == "tyco")
        print "tyco-format <" quoted(file) " | diff " quoted(file) " -"
}

function check_status() {
    print "[ $status -eq 0 ] || echo \"(status $status)\"; status=0"
}

function command(text,    name) {
    for (name in unused)
        if (index(text, name))
            unused[name] = 0
    if (text != "echo $?")
        check_status()
    print "printf '%s\\n' " quoted("$ " text)
    print "(exit $status); eval " quoted(text) "; status=$?"
}

function block_line(text) {
    if (kind == "" && man && text ~ /^\$ /)
        kind = "console"
    if (kind == "file") {
        print "printf '%s\\n' " quoted(text) " >>" quoted(file)
    } else if (kind == "console") {
        print text > "shown"
        if (text ~ /^\$ /)
            command(substr(text, 3))
    } else if (kind == "sh") {
        sub(/ +#.*/, "", text)
        if (text !~ /^(\.\/bootstrap|\.\/configure|\.ci\/run|(sudo )?make( (demo|check|lint|install|distcheck|playground))?)$/)
            refuse("not a command that .ci/run runs: " text)
    } else if (kind != "text") {
        refuse("a block of unknown kind; see tests/docs/examples.sh")
    }
}

BEGIN {
    man = ARGV[1] !~ /\.md$/
    printf "" > "shown"
    print "status=0"
}

inside && (man ? /^\.Ed/ : /^```/) { close_block(); next }
inside { block_line(man && kind != "text" ? unescaped($0) : $0); next }

!man && /^```/ { open_block(substr($0, 4)) }
!man && (/^ *~~~/ || /^ +```/ || (/^(    |\t)/ && previous == "")) {
    refuse("put an example between ``` lines, at the margin")
}
man && /^\.Bd .*-(literal|unfilled)/ {
    open_block(sub(/^\.\\" example: /, "", previous) ? previous : "")
}
# The line under a library definition's name is its type, which tests/library/ checks.
man && /^\.Dl/ && previous ~ /^\.It Ic/ { next }
man && /^\.(Dl|nf|EX)/ { refuse("put an example in a .Bd -literal block") }
{ previous = $0 }

END {
    if (refused)
        exit 1
    if (inside)
        refuse("a block is not closed")
    for (file in unused)
        if (unused[file])
            refuse("no transcript uses " file ", from line " unused[file])
    check_status()
}
