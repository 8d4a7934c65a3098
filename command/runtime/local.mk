# What native executables are made with: one folder, tyco-runtime/ in the build tree. It holds the
# archive, the headers under include/, and the C compiler's words in the files cflags and libs.

NATIVE_CFLAGS = -O2 -std=gnu11 -D_GNU_SOURCE -fno-strict-aliasing -fno-stack-protector \
	-ffunction-sections -fdata-sections -fno-math-errno -fexceptions $(FLOAT_CFLAGS)

runtimeexecdir = $(pkglibdir)
runtimeexec_LIBRARIES = tyco-runtime/libtyco-runtime.a
runtimeexec_DATA = tyco-runtime/cflags tyco-runtime/libs
tyco_runtime_libtyco_runtime_a_SOURCES = command/cores.c command/process.c command/signals.c \
	command/runtime/main.c machine/native/unwind.c
tyco_runtime_libtyco_runtime_a_LIBADD = $(libmachine_a_OBJECTS) $(libsupport_a_OBJECTS)
CLEANFILES += $(runtimeexec_DATA) tyco-runtime/include

# Of the flags that the archive is built with, these are the ones that a program must share.
tyco-runtime/cflags: Makefile
	$(AM_V_at)$(MKDIR_P) tyco-runtime && rm -f tyco-runtime/include
	$(AM_V_at)ln -s '$(abs_srcdir)' tyco-runtime/include
	$(AM_V_GEN)words='$(NATIVE_CFLAGS)'; \
	for word in $(CC) $(DEFS) $(CPPFLAGS) $(CFLAGS); do \
	  case $$word in \
	  -m32 | -m64 | -mx32 | -mabi=* | -mfloat-abi=* | -fsanitize* | -fno-sanitize* | -flto* | \
	  --coverage | -pthread | -static | -D_FILE_OFFSET_BITS=* | -D_TIME_BITS=*) words="$$words $$word" ;; \
	  esac; \
	done; \
	echo $$words >$@

# The unwinder is linked in, since loading it would slow the start of every run.
tyco-runtime/libs: Makefile
	$(AM_V_at)$(MKDIR_P) tyco-runtime
	$(AM_V_GEN)if test "`uname`" = Darwin; then words=-Wl,-dead_strip; \
	else words='-Wl,--gc-sections -static-libgcc'; fi; \
	echo $$words $(LDFLAGS) $(LIBS) >$@

RUNTIME_HEADERS_FOUND = `cd '$(srcdir)' && find machine bytecode support -name '*.h'`

install-exec-local:
	for file in $(RUNTIME_HEADERS_FOUND); do \
	  $(MKDIR_P) "$(DESTDIR)$(pkglibdir)/include/`dirname $$file`" && \
	  $(INSTALL_DATA) "$(srcdir)/$$file" "$(DESTDIR)$(pkglibdir)/include/$$file" || exit 1; \
	done

.PHONY: uninstall-runtime
uninstall-local: uninstall-runtime
uninstall-runtime:
	for file in $(RUNTIME_HEADERS_FOUND); do rm -f "$(DESTDIR)$(pkglibdir)/include/$$file"; done
