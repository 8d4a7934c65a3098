libcompiler_a_SOURCES += \
	lexer/abcl_lexer.c lexer/abcl_tokens.h \
	lexer/characters.c lexer/characters.h \
	lexer/decode.c lexer/decode.h \
	lexer/scan.c lexer/scan.h lexer/scanner.h \
	lexer/pict_lexer.c lexer/pict_tokens.h \
	lexer/tyco_lexer.c lexer/tyco_tokens.h

# A generated scanner is listed as a source, so a release holds it and builds without flex.
EXTRA_DIST += lexer/abcl_lexer.l lexer/pict_lexer.l lexer/tyco_lexer.l
MAINTAINERCLEANFILES += lexer/abcl_lexer.c lexer/pict_lexer.c lexer/tyco_lexer.c

RUN_FLEX = $(AM_V_GEN)$(MKDIR_P) lexer && $(FLEX) --noline -o $@

lexer/abcl_lexer.c: $(srcdir)/lexer/abcl_lexer.l
	$(RUN_FLEX) $(srcdir)/lexer/abcl_lexer.l
lexer/pict_lexer.c: $(srcdir)/lexer/pict_lexer.l
	$(RUN_FLEX) $(srcdir)/lexer/pict_lexer.l
lexer/tyco_lexer.c: $(srcdir)/lexer/tyco_lexer.l
	$(RUN_FLEX) $(srcdir)/lexer/tyco_lexer.l
