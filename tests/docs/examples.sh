#!/bin/sh
# Runs every example in README.md, docs/*.md and man/, and compares the output that it shows.
#
# Each literal block says what kind it is. In Markdown the kind follows the opening ```. In a man
# page it is in a comment just before `.Bd -literal`, as in `.\" example: tyco hello.tyco`.
#
#   LANGUAGE FILE  The block is saved as FILE, which a later transcript must use. If the language
#                  is `tyco`, it must be formatted; call one that is wrong on purpose `text`.
#   console        A transcript: each `$ command` line is run, and must print the lines below it,
#                  on standard output or error. A command that fails is followed by `$ echo $?`.
#                  In a man page, a block that starts with `$ ` needs no comment.
#   sh             Commands that build the package. They must be among those that .ci/run runs.
#   text           A drawing, a grammar or a table: nothing to run.
#
# Any other block is an error. A page's examples run in order in one folder, which starts with a
# copy of examples/.
. "$top_srcdir/tests/lib.sh"

for page in "$top_srcdir"/README.md "$top_srcdir"/docs/*.md "$top_srcdir"/man/*.[1-9]; do
    folder=${page##*/}
    mkdir "$folder"
    cp -R "$top_srcdir/examples" "$folder"
    chmod -R u+w "$folder"
    awk -f "$top_srcdir/tests/docs/extract.awk" "$page" >script
    (cd "$folder" && sh ../script) >printed 2>&1 || fail "$folder: $(cat printed)"
    diff -u shown printed || fail "$folder shows other output than its examples print"
    sed -n '/^\$ /p' shown >>commands
done
expect_many 50 commands
