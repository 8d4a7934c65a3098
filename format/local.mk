libcompiler_a_SOURCES += \
	format/format.c format/format.h
