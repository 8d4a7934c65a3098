#!/bin/sh
# Usage: reword.sh LIBRARY FOLDER
#
# Puts in FOLDER a copy of `tyco`, which finds beside it a reworded copy of the library. That has
# more steps, other inner names, and other lines.
set -eu
library=$1
copy=$2/tyco-library
mkdir "$2"
cp "$(command -v tyco)" "$2/tyco"
cp -RL "$library" "$copy"
chmod -R u+w "$copy"

# reword FILE SED-OPTION...
reword() {
    file=$1
    shift
    sed -E "$@" "$library/$file" >"$copy/$file"
    if cmp -s "$library/$file" "$copy/$file"; then
        echo "reword.sh: nothing in $file has been reworded" >&2
        exit 1
    fi
}

# Each definition and method starts with a call that does nothing.
echo 'def Idle(reply) = new c c![] | c?() = reply![]' >"$copy/idle.tyco"
for module in array list map site string sync time vector; do
    reword $module.tyco -e '1s/^/import "idle" /' -e 's/Serve/Attend/g' \
        -e 's/([A-Za-z?]\([A-Za-z_, ]*\) =)( |$)/\1\
 Idle[];\2/g'
done
reword check.tyco -e '1s/^/import "idle" /' -e 's/^def Assert[^=]*=/& Idle[];/'
