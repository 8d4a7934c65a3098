#!/bin/sh
# Files, and the arguments that name them.
. "$top_srcdir/tests/lib.sh"

cat >p.pi <<'END'
import "file"
import "input"
val path = (argument 1)
(pr (writeFile path "one\n"));
val [more _] = (extendFile path)
(pr (writeTo more "two\n"));
(pr (closeFile more));
val [file _] = (openFile path)
val [line _ _] = (readFileLine file)
val [text _] = (readFile path)
(pr (+$ > line ":" text));
(pr (removeFile path));
val [_ problem] = (readFile path)
run if (&& (failed problem) (failed (writeFile "no/such" ""))) then print!problem else ()
END
run 0 tyco p.pi notes
expect_lines stdout one:one two 'No such file or directory'
expect_absent notes
