libcompiler_a_SOURCES += \
	parser/abcl/errors.c parser/abcl/errors.h \
	parser/abcl/parser.c parser/abcl/syntax.c parser/abcl/syntax.h \
	parser/expected.c parser/expected.h \
	parser/grammar.h \
	parser/pict/errors.c parser/pict/errors.h \
	parser/pict/parser.c parser/pict/syntax.c parser/pict/syntax.h \
	parser/reader.c parser/reader.h \
	parser/tyco/cases.c parser/tyco/cases.h \
	parser/tyco/alone.c \
	parser/tyco/errors.c parser/tyco/errors.h \
	parser/tyco/forms.c parser/tyco/forms.h \
	parser/tyco/layout.c parser/tyco/layout.h \
	parser/tyco/parse.h \
	parser/tyco/parser.c \
	parser/tyco/recovery.c parser/tyco/recovery.h \
	parser/tyco/syntax.c parser/tyco/syntax.h \
	parser/tyco/tree.c parser/tyco/tree.h \
	parser/tyco/words.c parser/tyco/words.h

# A generated parser is listed as a source, so a release holds it and builds without bison.
EXTRA_DIST += parser/abcl/parser.y parser/pict/parser.y parser/tyco/parser.y
MAINTAINERCLEANFILES += parser/abcl/parser.c parser/pict/parser.c parser/tyco/parser.c

RUN_BISON = $(AM_V_GEN)$(MKDIR_P) $(@D) && $(BISON) -Wall --no-lines -o $@

parser/abcl/parser.c: $(srcdir)/parser/abcl/parser.y
	$(RUN_BISON) $(srcdir)/parser/abcl/parser.y
parser/pict/parser.c: $(srcdir)/parser/pict/parser.y
	$(RUN_BISON) $(srcdir)/parser/pict/parser.y
parser/tyco/parser.c: $(srcdir)/parser/tyco/parser.y
	$(RUN_BISON) $(srcdir)/parser/tyco/parser.y
