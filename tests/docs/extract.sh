#!/bin/sh
# The manual's checker refuses what it cannot run, and notices a command that fails unannounced.
# shellcheck disable=SC2016 # the pages are literal text
. "$top_srcdir/tests/lib.sh"

# extract STATUS PAGE LINE...
extract() {
    status=$1 page=$2
    shift 2
    printf '%s\n' "$@" >"$page"
    run "$status" awk -f "$top_srcdir/tests/docs/extract.awk" "$page"
}

extract 1 page.md '```' 'inaction' '```'
expect_text stderr 'page.md:2: a block of unknown kind'
extract 1 page.md 'Text' '' '    inaction'
expect_text stderr 'page.md:3: put an example between'
extract 1 page.md '```tyco a.tyco' 'inaction' '```'
expect_text stderr 'no transcript uses a.tyco'
extract 1 page.md '```sh' 'make coffee' '```'
expect_text stderr 'not a command that .ci/run runs'
extract 1 page.1 '.Bd -literal' 'inaction' '.Ed'
expect_text stderr 'page.1:2: a block of unknown kind'

extract 0 page.1 '.\" example: text a' '.Bd -literal' "it's \\en" '.Ed' \
    '.Bd -literal' '$ cat a' '$ false' '$ echo $?' '$ false' '.Ed'
sh stdout >printed
expect_lines printed '$ cat a' "it's \\n" '$ false' '$ echo $?' 1 '$ false' '(status 1)'
