vimsyntaxdir = $(datadir)/vim/vimfiles/syntax
vimdetectdir = $(datadir)/vim/vimfiles/ftdetect
completiondir = $(datadir)/bash-completion/completions
emacsdir = $(datadir)/emacs/site-lisp
grammardir = $(pkgdatadir)/editors

dist_vimsyntax_DATA = editors/vim/syntax/tyco.vim editors/vim/syntax/pict.vim \
	editors/vim/syntax/abcl.vim
dist_vimdetect_DATA = editors/vim/ftdetect/tyco.vim
dist_completion_DATA = editors/bash/tyco
dist_grammar_DATA = editors/tyco.tmLanguage.json editors/pict.tmLanguage.json \
	editors/abcl.tmLanguage.json
dist_emacs_DATA = editors/emacs/tyco.el

EXTRA_DIST += editors/vscode/README.md editors/vscode/eslint.config.mjs editors/vscode/languages \
	editors/vscode/pack editors/vscode/package-lock.json editors/vscode/package.json \
	editors/vscode/src editors/vscode/tsconfig.json
CLEANFILES += tyco-$(VERSION).vsix

# The extension for Visual Studio Code. Only this target needs Node.
.PHONY: vsix
vsix:
	$(srcdir)/editors/vscode/pack $(VERSION)

# Bash loads a completion from the file that has the command's name.
COMPLETED = tyco-compile tyco-format tyco-lsp tyco-machine

install-data-hook:
	for name in $(COMPLETED); do ln -sf tyco '$(DESTDIR)$(completiondir)'/$$name || exit; done

uninstall-hook:
	for name in $(COMPLETED); do rm -f '$(DESTDIR)$(completiondir)'/$$name || exit; done
