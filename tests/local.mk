EXTRA_DIST += tests

# `make check ONLY=tests/io` runs a part of the suite.
ONLY = tests examples

check-local:
	@cd $(srcdir) && CC='$(CC)' tests/run --bin '$(abs_builddir)' $(ONLY)
