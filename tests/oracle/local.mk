check_PROGRAMS += tyco-oracle
tyco_oracle_CPPFLAGS = $(AM_CPPFLAGS) -DSOURCE_LIBRARY='"$(abs_top_srcdir)/lib"'
tyco_oracle_LDADD = liboracle.a libcommand.a $(LAYERS)
tyco_oracle_SOURCES = tests/oracle/main.c

# The formatter's test uses the generators too.
check_LIBRARIES = liboracle.a
liboracle_a_CPPFLAGS = $(tyco_oracle_CPPFLAGS)
liboracle_a_SOURCES = \
	tests/oracle/body.c tests/oracle/body.h \
	tests/oracle/define.c \
	tests/oracle/dice.h \
	tests/oracle/explored.c tests/oracle/explored.h \
	tests/oracle/forms/call.c \
	tests/oracle/forms/control.c \
	tests/oracle/forms/literal.c \
	tests/oracle/forms/object.c \
	tests/oracle/forms/process.c \
	tests/oracle/forms/value.c \
	tests/oracle/forms/writer.c tests/oracle/forms/writer.h \
	tests/oracle/generate.c tests/oracle/generate.h \
	tests/oracle/invoke.c \
	tests/oracle/loops/evaluate.c \
	tests/oracle/loops/expressions.c \
	tests/oracle/loops/loops.c \
	tests/oracle/loops/maker.h \
	tests/oracle/loops/model.h \
	tests/oracle/loops/program.c \
	tests/oracle/loops/show.c \
	tests/oracle/mutate.c tests/oracle/mutate.h \
	tests/oracle/native.c tests/oracle/native.h \
	tests/oracle/outcomes.c tests/oracle/outcomes.h \
	tests/oracle/pick.c tests/oracle/pick.h \
	tests/oracle/show.c tests/oracle/show.h \
	tests/oracle/site.h \
	tests/oracle/sort.c tests/oracle/sort.h \
	tests/oracle/term.h \
	tests/oracle/trial.c tests/oracle/trial.h \
	tests/oracle/values/author.h \
	tests/oracle/values/calls.c \
	tests/oracle/values/coverage.c \
	tests/oracle/values/evaluate.c \
	tests/oracle/values/matches.c \
	tests/oracle/values/model.h \
	tests/oracle/values/patterns.c \
	tests/oracle/values/phrases.c \
	tests/oracle/values/program.c \
	tests/oracle/values/shapes.c \
	tests/oracle/verdict.c tests/oracle/verdict.h
