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
