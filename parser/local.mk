libcompiler_a_SOURCES += \
	parser/abcl_errors.c parser/abcl_errors.h \
	parser/abcl_parser.c parser/abcl_syntax.c parser/abcl_syntax.h \
	parser/expected.c parser/expected.h \
	parser/grammar.h \
	parser/pict_errors.c parser/pict_errors.h \
	parser/pict_parser.c parser/pict_syntax.c parser/pict_syntax.h \
	parser/reader.c parser/reader.h \
	parser/tyco_context.c parser/tyco_context.h \
	parser/tyco_errors.c parser/tyco_errors.h \
	parser/tyco_layout.c parser/tyco_layout.h \
	parser/tyco_parser.c \
	parser/tyco_recovery.c parser/tyco_recovery.h \
	parser/tyco_syntax.c parser/tyco_syntax.h \
	parser/tyco_tree.c parser/tyco_tree.h

# A generated parser is listed as a source, so a release holds it and builds without bison.
EXTRA_DIST += parser/abcl_parser.y parser/pict_parser.y parser/tyco_parser.y
MAINTAINERCLEANFILES += parser/abcl_parser.c parser/pict_parser.c parser/tyco_parser.c

RUN_BISON = $(AM_V_GEN)$(MKDIR_P) parser && $(BISON) -Wall --no-lines -o $@

parser/abcl_parser.c: $(srcdir)/parser/abcl_parser.y
	$(RUN_BISON) $(srcdir)/parser/abcl_parser.y
parser/pict_parser.c: $(srcdir)/parser/pict_parser.y
	$(RUN_BISON) $(srcdir)/parser/pict_parser.y
parser/tyco_parser.c: $(srcdir)/parser/tyco_parser.y
	$(RUN_BISON) $(srcdir)/parser/tyco_parser.y
