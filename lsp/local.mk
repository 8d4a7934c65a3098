if HAVE_JANSSON
bin_PROGRAMS += tyco-lsp
endif
tyco_lsp_CPPFLAGS = $(AM_CPPFLAGS) $(JANSSON_CFLAGS)
tyco_lsp_LDADD = libcommand.a $(LAYERS) $(JANSSON_LIBS)
tyco_lsp_SOURCES = \
	command/tyco-lsp.c \
	lsp/analysis.c lsp/analysis.h \
	lsp/diagnostics.c lsp/diagnostics.h \
	lsp/fixes.c lsp/fixes.h \
	lsp/folders.c lsp/folders.h \
	lsp/formatting.c lsp/formatting.h \
	lsp/hints.c lsp/hints.h \
	lsp/json.c lsp/json.h \
	lsp/places.c lsp/places.h \
	lsp/references.c lsp/references.h \
	lsp/request.c lsp/request.h \
	lsp/script.c lsp/script.h \
	lsp/server.c lsp/server.h \
	lsp/text.c lsp/text.h \
	lsp/transport.c lsp/transport.h \
	lsp/uri.c lsp/uri.h \
	lsp/workspace.c lsp/workspace.h

nvimdir = $(pkgdatadir)/editors/nvim
dist_nvim_DATA = editors/nvim/tyco.lua
