libcompiler_a_SOURCES += \
	lexer/abcl/lexer.c lexer/abcl/tokens.h \
	lexer/characters.c lexer/characters.h \
	lexer/decode.c lexer/decode.h \
	lexer/encode.c lexer/encode.h \
	lexer/scan.c lexer/scan.h lexer/scanner.h \
	lexer/pict/lexer.c lexer/pict/tokens.h \
	lexer/tyco/lexer.c lexer/tyco/literals.c lexer/tyco/literals.h lexer/tyco/tokens.h

# A generated scanner is listed as a source, so a release holds it and builds without flex.
EXTRA_DIST += lexer/abcl/lexer.l lexer/pict/lexer.l lexer/tyco/lexer.l
MAINTAINERCLEANFILES += lexer/abcl/lexer.c lexer/pict/lexer.c lexer/tyco/lexer.c

RUN_FLEX = $(AM_V_GEN)$(MKDIR_P) $(@D) && $(FLEX) --noline -o $@

lexer/abcl/lexer.c: $(srcdir)/lexer/abcl/lexer.l
	$(RUN_FLEX) $(srcdir)/lexer/abcl/lexer.l
lexer/pict/lexer.c: $(srcdir)/lexer/pict/lexer.l
	$(RUN_FLEX) $(srcdir)/lexer/pict/lexer.l
lexer/tyco/lexer.c: $(srcdir)/lexer/tyco/lexer.l
	$(RUN_FLEX) $(srcdir)/lexer/tyco/lexer.l
