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
	types/tyco/alias.c types/tyco/alias.h \
	types/tyco/annotation.c types/tyco/annotation.h \
	types/tyco/sketch.c types/tyco/sketch.h \
	types/tyco/notation.c types/tyco/notation.h \
	types/tyco/shape.c types/tyco/shape.h \
	types/tyco/hints.c types/tyco/hints.h \
	types/tyco/signature.c types/tyco/signature.h \
	types/tyco/call.c \
	types/tyco/check.c \
	types/tyco/checker.h \
	types/tyco/clash.c types/tyco/clash.h \
	types/tyco/phrase.c types/tyco/phrase.h \
	types/tyco/edition.c types/tyco/edition.h \
	types/tyco/explain.c types/tyco/explain.h \
	types/tyco/explain_data.c types/tyco/explain_data.h \
	types/tyco/expression.c \
	types/tyco/facts.h \
	types/tyco/infer.h \
	types/tyco/literal.c \
	types/tyco/match.c types/tyco/match.h \
	types/tyco/pattern.c types/tyco/pattern.h \
	types/tyco/predefined.c types/tyco/predefined.h \
	types/tyco/print.c types/tyco/print.h \
	types/tyco/record.c types/tyco/record.h \
	types/tyco/resolve.c types/tyco/resolve.h \
	types/tyco/run.c types/tyco/run.h \
	types/tyco/scope.c types/tyco/scope.h \
	types/tyco/ties.c types/tyco/ties.h \
	types/tyco/type.c types/tyco/type.h \
	types/tyco/usage.c types/tyco/usage.h \
	types/tyco/view.c types/tyco/view.h \
	types/tyco/wire.c types/tyco/wire.h \
	types/tyco/stub.c types/tyco/stub.h \
	types/tyco/witness.c types/tyco/witness.h
