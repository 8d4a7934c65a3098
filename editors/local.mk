vimsyntaxdir = $(datadir)/vim/vimfiles/syntax
vimdetectdir = $(datadir)/vim/vimfiles/ftdetect
completiondir = $(datadir)/bash-completion/completions
grammardir = $(pkgdatadir)/editors

dist_vimsyntax_DATA = editors/vim/syntax/tyco.vim
dist_vimdetect_DATA = editors/vim/ftdetect/tyco.vim
dist_completion_DATA = editors/bash/tyco
dist_grammar_DATA = editors/tyco.tmLanguage.json

# Bash loads a completion from the file that has the command's name.
install-data-hook:
	cd '$(DESTDIR)$(completiondir)' && ln -sf tyco tyco-compile && ln -sf tyco tyco-machine

uninstall-hook:
	rm -f '$(DESTDIR)$(completiondir)/tyco-compile' '$(DESTDIR)$(completiondir)/tyco-machine'
