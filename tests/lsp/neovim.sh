#!/bin/sh
# Neovim, set up only by editors/nvim/tyco.lua, shows errors, hovers, jumps and renames across two
# files, formats, shows a signature, and knows each language's comments and names.
. "$top_srcdir/tests/lib.sh"

command -v tyco-lsp >/dev/null || skip "tyco-lsp is not built"
command -v nvim >/dev/null || skip "needs nvim"
mkdir -p 'my é' nvim/plugin
cp "$top_srcdir/editors/nvim/tyco.lua" nvim/plugin
export HOME="$PWD" XDG_CONFIG_HOME="$PWD" XDG_CACHE_HOME="$PWD" XDG_DATA_HOME="$PWD"
export XDG_STATE_HOME="$PWD"
cd 'my é'
cp "$top_srcdir/tests/lsp/data/drive.lua" .
printf '%s\n' '-- Prints a number.' 'def Show(n) = io!puti[n]' >show.tyco
printf '%s\n' 'import "show"' 'io!puts["😀"] | Shw[1]' >main.tyco
printf '%s\r\n' 'def  Print(n)=io!puti[n]' 'in io!puts[ "😀" ]|Print[  wrong ]' >messy.tyco
cp messy.tyco tidy.tyco
tyco-format tidy.tyco
echo "(prNL x');" >wrong.pi
echo '(print x-y)' >wrong.abcl
printf '%s\n' '#!/usr/bin/env tyco' "io!puti[x']" >script

run 0 nvim --headless -n -i NONE -c 'luafile drive.lua' </dev/null
expect_lines main.tyco 'import "show"' 'io!puts["😀"] | Print[1]'
expect_lines show.tyco '-- Prints a number.' 'def Print(n) = io!puti[n]'
cmp messy.tyco tidy.tyco
