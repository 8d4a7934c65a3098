libcompiler_a_SOURCES += \
	compiler/compile.c \
	compiler/compile.h \
	compiler/emit.c \
	compiler/emit.h \
	compiler/ir.c \
	compiler/ir.h \
	compiler/language.c \
	compiler/language.h \
	compiler/lift.c \
	compiler/listing.c \
	compiler/listing.h \
	compiler/lower_tyco.c \
	compiler/lower_tyco.h \
	compiler/options.c \
	compiler/options.h \
	compiler/outline.c \
	compiler/passes.h \
	compiler/pool.c \
	compiler/pool.h \
	compiler/registers.c
