autocmd BufRead,BufNewFile *.tyco setfiletype tyco
autocmd BufRead,BufNewFile *.pi setfiletype pict
autocmd BufRead,BufNewFile *.abcl setfiletype abcl
autocmd BufRead * if getline(1) =~# '^#!.*\<tyco\>' | setfiletype tyco | endif
