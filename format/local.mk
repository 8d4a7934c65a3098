libcompiler_a_SOURCES += \
	format/copier.c format/copier.h format/document.c format/document.h format/format.c format/format.h
