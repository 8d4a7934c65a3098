libsupport_a_SOURCES += \
	support/arena.c \
	support/arena.h \
	support/buffer.c \
	support/buffer.h \
	support/command.c \
	support/command.h \
	support/diagnostic.c \
	support/diagnostic.h \
	support/file.c \
	support/file.h \
	support/limits.h \
	support/memory.c \
	support/memory.h \
	support/real.c \
	support/real.h \
	support/session.c \
	support/session.h \
	support/source.c \
	support/source.h \
	support/suggest.c \
	support/suggest.h \
	support/symbol.c \
	support/symbol.h \
	support/table.c \
	support/table.h \
	support/vector.c \
	support/vector.h
