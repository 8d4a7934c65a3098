#!/bin/sh
# Both commands describe themselves on standard output.
. "$top_srcdir/tests/lib.sh"

version=$(sed -n 's/^AC_INIT(\[tyco\], \[\(.*\)\])$/\1/p' "$top_srcdir/configure.ac")
for command in tyco-compile tyco-machine; do
    run 0 "$command" --version
    expect_text stdout "$command"
    expect_text stdout "${version:?}"
    expect_lines stderr

    run 0 "$command" --help
    expect_text stdout "Usage: $command"
    expect_lines stderr

    # The man page has every long option that the help has.
    tr -cs 'a-z-' '\n' <stdout | sed -n 's/^--\([a-z]\)/\1/p' >options
    expect_text options version
    while read -r option; do
        expect_text "$top_srcdir/man/$command.1" "Fl -$option"
    done <options
done
