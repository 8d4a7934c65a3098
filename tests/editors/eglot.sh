#!/bin/sh
# Emacs starts tyco-lsp through Eglot, shows its errors, completes in each language, formats, and
# shows a signature.
. "$top_srcdir/tests/lib.sh"
command -v tyco-lsp >/dev/null || skip "tyco-lsp is not built"
command -v emacs >/dev/null || skip "needs emacs"
export HOME="$PWD"
emacs --batch -f package-initialize -l eglot 2>/dev/null || skip "needs Eglot"

echo 'io!puts["😀"] | Shw[1]' >wrong.tyco
echo 'new cell cell?{read() = inaction} | cell!re@' >label.tyco
echo "val count' = 1 run printi!cou@" >name.pi
class='[interface o [:take-one (@ int)]] [class k o ((int my-item))'
echo "$class (script (==> [:take-one] !my-i@))]" >reply.abcl
echo "$class (script (==> [:take-one] !1))] [(new k 1) <== [:take-@]]" >tag.abcl
echo 'def  Add(a,b)=>a+b+1 in io!puts[ "😀" ]|io!puti[Add[ 1,22 ]]' | tee messy.tyco >tidy.tyco
tyco-format tidy.tyco

run 0 emacs --batch -f package-initialize -l "$top_srcdir/editors/emacs/tyco.el" \
    -l "$top_srcdir/tests/editors/data/drive.el" </dev/null
expect_lines stdout Shw read "count'" my-item take-one 'b: int): int'
cmp messy.tyco tidy.tyco
