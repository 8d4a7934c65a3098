libcompiler_a_SOURCES += \
    types/tyco/call.c \
    types/tyco/call.h \
    types/tyco/check.c \
    types/tyco/check.h \
    types/tyco/checker.h \
    types/tyco/explain.c \
    types/tyco/explain.h \
    types/tyco/expression.c \
    types/tyco/expression.h \
    types/tyco/graph.c \
    types/tyco/graph.h \
    types/tyco/minimise.c \
    types/tyco/minimise.h \
    types/tyco/phrase.c \
    types/tyco/phrase.h \
    types/tyco/predefined.c \
    types/tyco/predefined.h \
    types/tyco/print.c \
    types/tyco/print.h \
    types/tyco/scheme.c \
    types/tyco/scheme.h \
    types/tyco/scope.c \
    types/tyco/scope.h \
    types/tyco/unify.c \
    types/tyco/unify.h \
    types/tyco/view.c \
    types/tyco/view.h
