#!/bin/sh
# The commands describe themselves on standard output, and every option is in the manual and is
# completed by bash.
. "$top_srcdir/tests/lib.sh"

version=$(sed -n 's/^AC_INIT(\[tyco\], \[\(.*\)\])$/\1/p' "$top_srcdir/configure.ac")
man=$top_srcdir/man
# tyco(1) refers to the other two pages for their options.
cat "$man/tyco.1" "$man/tyco-compile.1" "$man/tyco-machine.1" >tyco.1
cp "$man/tyco-compile.1" "$man/tyco-machine.1" "$man/tyco-format.1" "$man/tyco-lsp.1" .

for command in tyco tyco-compile tyco-machine tyco-format tyco-lsp; do
    [ $command != tyco-lsp ] || command -v tyco-lsp >/dev/null || continue
    run 0 "$command" --version
    expect_text stdout "$command"
    expect_text stdout "${version:?}"
    expect_lines stderr

    run 0 "$command" --help
    expect_text stdout "Usage: $command"
    expect_lines stderr

    sed -n 's/^  -\([A-Za-z]\).*/\1/p' stdout >options
    sed -n 's/^  ....-\(-[A-Za-z0-9-]*\).*/\1/p' stdout >>options
    expect_text options -version
    while read -r option; do
        grep -Eq "^\.It.* Fl ${option}0?( |\$)" "$command.1" || echo "-$option"
    done <options >undescribed
    expect_lines undescribed

    command -v bash >/dev/null || continue
    # shellcheck disable=SC2016 # for that shell to expand
    bash -c '. "$1"; _tyco "$2" - ""; printf "%s\n" "${COMPREPLY[@]}"' \
        - "$top_srcdir/editors/bash/tyco" "$command" | sed 's/^-//; s/=$//; s/^O0$/O/' >completed
    grep -vxFf completed options >uncompleted || :
    expect_lines uncompleted
done

# Every setting of the library is in tyco(3).
sed -n 's/^    {"\([a-z0-9-]*\)", .*/\1/p' "$top_srcdir/api/settings.c" >settings
expect_many 30 settings
while read -r setting; do
    grep -Eq "^\.(It )?Cm( .*)? $setting( |\$)" "$man/tyco.3" || echo "$setting"
done <settings >undescribed
expect_lines undescribed
