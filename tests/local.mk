EXTRA_DIST += tests

# `make check ONLY=tests/io` runs a part of the suite.
ONLY = tests examples

check-local:
	@cd $(srcdir) && CC='$(CC)' tests/run --bin '$(abs_builddir)' $(ONLY)

check_PROGRAMS = tyco-refuzz
tyco_refuzz_LDADD = $(LAYERS)
tyco_refuzz_SOURCES = tests/fuzz/fuzzer.h tests/fuzz/refuzz.c tests/fuzz/source.c

.PHONY: fuzz

# `make fuzz FUZZ=loader FUZZ_SECONDS=60` picks the targets and the time.
FUZZ = tyco pict abcl loader
FUZZ_SECONDS = 1200

fuzz:
	$(srcdir)/tests/fuzz/run $(FUZZ_SECONDS) $(FUZZ)

clean-local: clean-playground
	rm -rf fuzz

check_PROGRAMS += tyco-quota
tyco_quota_SOURCES = tests/commands/quota.c
tyco_quota_LDADD = libcommand.a

check_PROGRAMS += tyco-stand-in
tyco_stand_in_SOURCES = tests/system/stand-in.c
tyco_stand_in_LDADD = $(LAYERS)

check_PROGRAMS += tyco-unparse
tyco_unparse_SOURCES = tests/syntax/unparse.c
tyco_unparse_LDADD = $(LAYERS)

check_PROGRAMS += tyco-reformat
tyco_reformat_SOURCES = tests/format/reformat.c
tyco_reformat_LDADD = liboracle.a libcommand.a $(LAYERS)

check_PROGRAMS += tyco-misformat
tyco_misformat_SOURCES = tests/format/guard.c
tyco_misformat_LDADD = $(LAYERS)
