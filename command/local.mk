# The commands hold their own copy of the library, so they work wherever they are moved.
bin_PROGRAMS = tyco tyco-compile tyco-format tyco-machine
noinst_LIBRARIES += libcommand.a
libcommand_a_SOURCES = \
	command/command.c command/command.h \
	command/cores.c command/cores.h \
	command/find.c command/find.h \
	command/library.c command/library.h \
	command/native.c command/native.h \
	command/options.c command/options.h \
	command/process.c command/process.h \
	command/scratch.c command/scratch.h \
	command/signals.c command/signals.h \
	command/steps.c command/steps.h

tyco_SOURCES = command/tyco.c \
	command/runner.c command/runner.h \
	command/suite.c command/suite.h \
	command/trial.c command/trial.h
tyco_LDADD = libcommand.a $(LAYERS)
tyco_compile_SOURCES = command/tyco-compile.c
tyco_compile_LDADD = libcommand.a $(LAYERS)
tyco_format_SOURCES = command/tyco-format.c
tyco_format_LDADD = libcommand.a $(LAYERS)
tyco_machine_SOURCES = command/tyco-machine.c
tyco_machine_LDADD = libcommand.a $(LAYERS)
