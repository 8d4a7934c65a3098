libcompiler_a_SOURCES += \
	lexer/characters.c lexer/characters.h \
	lexer/decode.c lexer/decode.h \
	lexer/scan.c lexer/scan.h \
	lexer/tyco_lexer.c lexer/tyco_tokens.h

# A generated scanner is listed as a source, so a release holds it and builds without flex.
EXTRA_DIST += lexer/tyco_lexer.l
MAINTAINERCLEANFILES += lexer/tyco_lexer.c

lexer/tyco_lexer.c: $(srcdir)/lexer/tyco_lexer.l
	$(AM_V_GEN)$(MKDIR_P) lexer && $(FLEX) --noline -o $@ $(srcdir)/lexer/tyco_lexer.l
