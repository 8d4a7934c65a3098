#!/bin/sh
# Vim colours a word by its place, since a reserved word can be a label or a field.
. "$top_srcdir/tests/lib.sh"
command -v vim >/dev/null || skip "needs vim"

echo 'type T = #if[] in type![#{in: p.then}, [..if], "\(not x)"] -- if' >a.tyco
vim -Nu NONE -i NONE -es a.tyco -c 'syntax on' -c "source $top_srcdir/editors/vim/syntax/tyco.vim" \
    -c 'let columns = [1, 11, 16, 19, 25, 27, 33, 41, 43, 51, 63]' \
    -c "call writefile(map(columns, '\"-\" . synIDattr(synID(1, v:val, 1), \"name\")'), 'groups')" -c q
expect_lines groups -tycoKeyword -tycoLabel -tycoKeyword - -tycoLabel - -tycoField -tycoOperator \
    -tycoConditional -tycoOperator -tycoComment

# Usage: groups_at FILE COLUMNS. The file's suffix picks the syntax.
groups_at() {
    vim -Nu NONE -i NONE -es --cmd "set runtimepath^=$top_srcdir/editors/vim" --cmd 'syntax on' "$1" \
        -c "call writefile(map([$2], '\"-\" . synIDattr(synID(1, v:val, 1), \"name\")'), 'groups')" -c q
}

printf '%s\n' "def f[if':Int] = {- {- -} if -} c!['\"' ~1 \"\\\"if\"] run" >a.pi
groups_at a.pi '1, 5, 7, 11, 27, 34, 37, 40, 44, 46, 51'
expect_lines groups -pictKeyword -pictDefinition - -pictType -pictComment -pictOperator \
    -pictCharacter -pictNumber -pictEscape -pictString -pictKeyword

echo '[class c (if if-x [a <= [:put -1.5]] [x := ";"] (if-x int)) ; if' >a.abcl
groups_at a.abcl '2, 11, 14, 22, 26, 31, 41, 45, 50, 55, 63'
expect_lines groups -abclStructure -abclConditional - -abclOperator -abclTag -abclNumber \
    -abclOperator -abclString - -abclType -abclComment
