libcompiler_a_SOURCES += \
	types/abcl/check.c \
	types/abcl/checker.h \
	types/abcl/decide.c \
	types/abcl/decide.h \
	types/abcl/report.c \
	types/abcl/report.h \
	types/abcl/facts.h \
	types/abcl/type.c \
	types/abcl/type.h \
	types/check.h \
	types/edition.c \
	types/edition.h \
	types/effort.c \
	types/effort.h \
	types/names.c \
	types/names.h \
	types/pict/check.c \
	types/pict/checker.h \
	types/pict/report.c \
	types/pict/report.h \
	types/pict/subtype.c \
	types/pict/subtype.h \
	types/pict/type.c \
	types/pict/type.h \
	types/tyco/blamed.c \
	types/tyco/blamed.h \
	types/tyco/call.c \
	types/tyco/call.h \
	types/tyco/check.c \
	types/tyco/checker.h \
	types/tyco/explain.c \
	types/tyco/explain.h \
	types/tyco/explain_labels.c \
	types/tyco/expression.c \
	types/tyco/expression.h \
	types/tyco/list.c types/tyco/list.h \
	types/tyco/minimise.c \
	types/tyco/minimise.h \
	types/tyco/notes.c types/tyco/notes.h \
	types/tyco/phrase.c \
	types/tyco/phrase.h \
	types/tyco/predefined.c \
	types/tyco/predefined.h \
	types/tyco/print.c \
	types/tyco/print.h \
	types/tyco/record.c types/tyco/record.h \
	types/tyco/scheme.c \
	types/tyco/scheme.h \
	types/tyco/scope.c \
	types/tyco/scope.h \
	types/tyco/ties.c types/tyco/ties.h \
	types/tyco/type.c \
	types/tyco/type.h \
	types/tyco/unify.c \
	types/tyco/unify.h \
	types/tyco/view.c \
	types/tyco/view.h \
	types/tyco/wire.c \
	types/tyco/wire.h
