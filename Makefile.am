# One Makefile builds everything. Each folder's local.mk appends its files to the lists below.

AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_builddir) -I$(top_srcdir) -DLIBRARY_FOLDER='"$(pkgdatadir)"' \
	-DPREFIX_FOLDER='"$(exec_prefix)"' -DRUNTIME_FOLDER='"$(pkglibdir)"'
# Only CI sets WERROR.
AM_CFLAGS = -std=gnu11 -Wall -Wextra $(WERROR) -fno-strict-aliasing $(FLOAT_CFLAGS) $(LIBRARY_CFLAGS)
ARFLAGS = cr

# Each may use those after it. They are compiled once, for the commands and for libtyco alike.
LAYERS = libapi.a libcompiler.a libverify.a libmachine.a libsupport.a
noinst_LIBRARIES = $(LAYERS)
libapi_a_SOURCES =
libsupport_a_SOURCES =
libcompiler_a_SOURCES =
libverify_a_SOURCES =
libverify_a_CFLAGS = $(AM_CFLAGS) $(MACHINE_CFLAGS)
libmachine_a_SOURCES =
libmachine_a_CFLAGS = $(AM_CFLAGS) $(MACHINE_CFLAGS)

BUILT_SOURCES =
CLEANFILES = demo.tyb
MAINTAINERCLEANFILES =
EXTRA_DIST = CONTRIBUTING.md GNUmakefile LICENSE NEWS README.md bootstrap docs examples

include support/local.mk
include bytecode/local.mk
include lexer/local.mk
include parser/local.mk
include format/local.mk
include types/local.mk
include compiler/local.mk
include machine/local.mk
include verify/local.mk
include api/local.mk
include command/local.mk
include command/runtime/local.mk
include lsp/local.mk
include editors/local.mk
include lib/local.mk
include playground/local.mk
include man/local.mk
include tests/local.mk
include tests/api/local.mk
include tests/oracle/local.mk
include bench/local.mk
include debian/local.mk

.PHONY: demo lint

demo: all
	./tyco-compile -o demo.tyb $(srcdir)/examples/bank.tyco
	./tyco-machine demo.tyb

# Needs a git clone, whose index says which files to read.
lint: $(BUILT_SOURCES)
	@$(srcdir)/.ci/lint $(DEFS) $(tyco_oracle_CPPFLAGS) -I$(top_srcdir)/api $(AM_CFLAGS)

# Folders are distributed whole, and may hold what a user or `make check` compiled in them.
dist-hook:
	find $(distdir)/examples -name '*.tyb' -exec rm -f {} +
	find $(distdir)/tests \( -name '*.o' -o -name .deps -o -name .dirstamp \) -prune -exec rm -rf {} +
	rm -rf $(distdir)/bench/__pycache__
