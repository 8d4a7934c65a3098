# For each head that --signatures prints, a definition that only calls that one of the import `part`.
{
    name = substr($0, 1, index($0, "(") - 1)
    rest = substr($0, length(name) + 2)
    while (gsub(/\([^()]*\)|\{[^{}]*\}|\[[^][]*\]/, "", rest)) continue
    answers = sub(/\): .*/, "", rest)
    gsub(/: [^,]*|\)$/, "", rest)
    answers += sub(/(^|, )reply$/, "", rest)
    sub(/_$/, "ignored", rest)
    print "def " name "(" rest ") " (answers ? "=>" : "=") " part." name "[" rest "]"
}
