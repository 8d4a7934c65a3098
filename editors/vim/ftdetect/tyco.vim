autocmd BufRead,BufNewFile *.tyco setfiletype tyco
autocmd BufRead * if getline(1) =~# '^#!.*\<tyco\>' | setfiletype tyco | endif
