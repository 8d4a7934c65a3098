#!/bin/sh
# Emacs picks a mode by the suffix, and colours keywords, strings and comments.
. "$top_srcdir/tests/lib.sh"
command -v emacs >/dev/null || skip "needs emacs"

# faces FILE COLUMN...
faces() {
    file=$1
    shift
    emacs -Q --batch -l "$top_srcdir/editors/emacs/tyco.el" "$file" --eval "(progn
        (font-lock-ensure)
        (princ (format \"%s\\n\" major-mode))
        (dolist (at '($*)) (princ (format \"%s\\n\" (get-text-property at 'face)))))" |
        sed 's/^font-lock-//; s/-face$//' >faces
}

echo "new x' x'!['\"', 1 - 2] -- note" >a.tyco
faces a.tyco 1 8 13 21 28
expect_lines faces tyco-mode keyword nil string nil comment
echo 'type T = #if[] in type![#{in: p.then}]' >a.tyco
faces a.tyco 1 6 11 16 19 27 33
expect_lines faces tyco-mode keyword type builtin keyword nil default default
echo '{- a {- b -} c -} val x = "s"' >a.pi
faces a.pi 14 19 23 28
expect_lines faces pict-mode comment keyword nil string
echo '(wait-for (=> [:go] x)) ; note' >a.abcl
faces a.abcl 2 17 21 28
expect_lines faces abcl-mode keyword builtin nil comment

# The backslash of a Pict abstraction escapes nothing, and one in a string still does.
printf '%s\n' '\(c) = (f \[] = () "\"(" '"'\\\\'"')' >b.pi
emacs -Q --batch -l "$top_srcdir/editors/emacs/tyco.el" b.pi -f check-parens
