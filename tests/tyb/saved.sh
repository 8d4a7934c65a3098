#!/bin/sh
# What users saved with a release still gives what it gave: its .tyb files, and the schedules that
# its searches printed, both on those files and on the source compiled again.
#
# data/saved has the sources, and a folder for each release with what that release made of them.
# A .seen file is the release's own record: after `$`, the arguments of tyco-machine, and then its
# status and what it printed. Never rewrite them.
. "$top_srcdir/tests/lib.sh"

# record COMMAND [PROGRAM]: runs each line of arguments in `seen`, on PROGRAM if that is given.
record() {
    sed -n 's/^\$ //p' seen | while read -r arguments; do
        echo "\$ $arguments"
        [ $# -eq 1 ] || arguments="${arguments% *} $2"
        status=0
        # shellcheck disable=SC2086 # several arguments
        "$1" $arguments </dev/null >stdout 2>stderr || status=$?
        echo "status: $status"
        sed 's/^/out: /' stdout
        sed 's/^/err: /' stderr
    done
}

# The first release placed errors in the library, where they are now placed at the user's call.
comparable() {
    if [ "$release" = 77fd2ac ]; then sed '/^err: /d'; else cat; fi
}

saved=$top_srcdir/tests/tyb/data/saved
cp "$saved"/*.* .
for release in 77fd2ac 77558ae; do
    for file in "$saved/$release"/*.seen; do
        name=$(basename "$file" .seen)
        source=$(cd "$saved" && echo "$name".*)
        cp "$saved/$release/$name.tyb" "$saved/$release/$name-O0.tyb" .
        cp "$file" seen
        record tyco-machine | diff -u seen - || fail "$name, as $release compiled it, differs"

        sed -n '/^\$ .*--replay=/,$p' "$file" >seen
        comparable <seen >expected
        record tyco "$source" | comparable | diff -u expected - ||
            fail "$source differs under the schedules of $release"
        tyco-compile -O0 -o again.tyb "$source"
        record tyco-machine again.tyb | comparable | diff -u expected - ||
            fail "$source, compiled again, differs under the schedules of $release"
        cat seen >>"$release.all"
    done
    for form in u f; do
        at_least 12 "$(grep -c -e "--replay=$form" "$release.all")" "$form schedules of $release"
    done
done
