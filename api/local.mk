libapi_a_SOURCES += \
	api/alike.c api/alike.h \
	api/code.c \
	api/comment.c api/comment.h \
	api/format.c \
	api/handle.c api/handle.h \
	api/library.h \
	api/names.c api/names.h \
	api/offer.c \
	api/run.c \
	api/settings.c api/settings.h
nodist_libapi_a_SOURCES = api/library.c
include_HEADERS = api/tyco.h
EXTRA_DIST += api/descriptions.awk api/embed-library api/tyco.pc.in
CLEANFILES += api/library.c libtyco.o $(SHARED_NAME) $(SHARED_LINK) tyco.pc

# No list of the files in lib/ is kept, so this looks for a newer one itself.
.PHONY: always
api/library.c: always
	@if test ! -f $@ || test -n "`find '$(srcdir)/lib' '$(srcdir)/api/embed-library' \
	    '$(srcdir)/api/descriptions.awk' '$(srcdir)/man/tyco-library.7' -newer $@`"; then \
	  $(MKDIR_P) api && $(SHELL) '$(srcdir)/api/embed-library' '$(srcdir)/lib' \
	    '$(srcdir)/man/tyco-library.7' >$@.new && mv $@.new $@; \
	fi

# Both libraries are made of this one object. Every name in it but those of tyco.h is hidden, and
# objcopy makes those local, so that they can't clash with a host's own even in a static link.
libtyco.o: $(LAYERS)
	$(AM_V_GEN)$(CC) $(CFLAGS) $(PARTIAL_LINK_FLAGS) -r -nostdlib -o $@ $(libapi_a_OBJECTS) $(LAYERS)
	$(AM_V_at)$(LOCALISE) $@

lib_LIBRARIES = libtyco.a
libtyco_a_SOURCES =
libtyco_a_LIBADD = libtyco.o

if SHARED
sharedexecdir = $(libdir)
sharedexec_DATA = $(SHARED_NAME) $(SHARED_LINK)

$(SHARED_NAME): libtyco.o
	$(AM_V_GEN)$(CC) $(CFLAGS) $(LDFLAGS) $(SHARED_FLAGS) -o $@ libtyco.o $(LIBS)

$(SHARED_LINK): $(SHARED_NAME)
	$(AM_V_at)rm -f $@ && ln -s $(SHARED_NAME) $@

# Installing has made a copy of the link.
install-exec-hook:
	cd "$(DESTDIR)$(libdir)" && rm -f $(SHARED_LINK) && ln -s $(SHARED_NAME) $(SHARED_LINK)
endif

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = tyco.pc

tyco.pc: $(srcdir)/api/tyco.pc.in Makefile
	$(AM_V_GEN)sed -e 's|[@]prefix@|$(prefix)|' -e 's|[@]libdir@|$(libdir)|' \
	  -e 's|[@]includedir@|$(includedir)|' -e 's|[@]VERSION@|$(VERSION)|' \
	  -e 's|[@]LIBS@|$(PRIVATE_LIBS)|' $(srcdir)/api/tyco.pc.in >$@
