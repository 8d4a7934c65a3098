#!/bin/sh
# A crash keeps all that was synced, and sooner or later each kind of part of the rest.
. "$top_srcdir/tests/lib.sh"

# crash WRITER READER: the first runs, the power fails, and the second works out what it sees.
# Leaves the outcomes of many seeds in the file `seen`.
cat >test.tyco <<'END'
import "stream" import "system" import "tcp" import "time" import "world"
let ok() = Boot["a", "writer.tyb", []] in Sleep[1000]; Crash["a"];
let ok() = Boot["a", "reader.tyb", []] in Sleep[1000];
let ok(socket) = Connect["a", 1] in let ok(text) = ReadAll[socket] in io!puts[text]
END
tyco-compile -o test.tyb test.tyco
crash() {
    imports='import "file" import "stream" import "string" import "tcp"'
    echo "$imports $1 inaction" >writer.tyco
    cat >reader.tyco <<END
$imports
def Held(path) => branch ReadFile[path] into { ok(text) = "(" ^ text ^ ")", error(_) = "none" }
in let seen = $2 in
let ok(listener) = Listen["localhost", 1] in let ok(socket) = Accept[listener] in
let ok() = Write[socket, seen] in let ok() = Close[socket] in inaction
END
    tyco-compile -o writer.tyb writer.tyco
    tyco-compile -o reader.tyb reader.tyco
    for seed in $(seq 120); do
        tyco-machine --simulate=1 --seed="$seed" test.tyb
    done | tr '\0' 0 | LC_ALL=C sort -u >seen
}

old='let ok(f) = Create["f"] in let ok() = Write[f, "old"] in let ok() = Sync[f] in'
kept="$old let ok() = SyncFolder[\".\"] in"

crash "$old" 'Held["f"]'
expect_lines seen '(old)' none
crash "$kept" 'Held["f"]'
expect_lines seen '(old)'
crash "$kept"' let ok() = Write[f, "a"] in let ok() = Write[f, "b"] in' 'Held["f"]'
expect_lines seen '(old)' '(old00)' '(olda)' '(olda0)' '(oldab)'
crash "$kept"' let ok() = Truncate["f", 1] in' 'Held["f"]'
expect_lines seen '(o)'
crash "$kept"' let ok() = Remove["f"] in' 'Held["f"]'
expect_lines seen '(old)' none

# A rename is kept whole or not at all, and does not vouch for what the file holds.
rename='let ok() = Rename["g", "f"] in'
new='let ok(g) = Create["g"] in let ok() = Write[g, "n"] in'
crash "$kept $new $rename let ok() = SyncFolder[\".\"] in" 'Held["f"] ^ Held["g"]'
expect_lines seen '()none' '(0)none' '(n)none'
crash "$kept $new let ok() = Sync[g] in $rename" 'Held["f"] ^ Held["g"]'
expect_lines seen '(n)none' '(old)(n)' '(old)none'

# A folder's own name is in the folder above, and what moves between two is never in neither.
folder='let ok() = MakeFolder["d"] in'
crash "$folder"' let ok() = WriteFile["d/f", ""] in let ok() = SyncFolder["d"] in' 'Held["d/f"]'
expect_lines seen '()' none
crash "$kept $folder"' let ok() = Rename["f", "d/f"] in' 'Held["f"] ^ Held["d/f"]'
expect_lines seen '(old)none' 'none(old)'

run 0 tyco-machine --simulate=1 --trace test.tyb
expect_text stderr 'has synced f'
expect_text stderr 'has synced the folder .'
expect_absent f
expect_absent d
