EXTRA_DIST += lib

# The commands look for the library beside themselves, so that they work in the build tree.
all-local:
	$(AM_V_at)test -d tyco-library || { rm -f tyco-library; ln -s '$(srcdir)/lib' tyco-library; }

CLEANFILES += tyco-library

LIBRARY_FILES = `cd '$(srcdir)/lib' && find . -type f ! -name local.mk`

install-data-local:
	for file in $(LIBRARY_FILES); do \
	  $(MKDIR_P) "$(DESTDIR)$(pkgdatadir)/`dirname $$file`" && \
	  $(INSTALL_DATA) "$(srcdir)/lib/$$file" "$(DESTDIR)$(pkgdatadir)/$$file" || exit 1; \
	done

uninstall-local:
	for file in $(LIBRARY_FILES); do rm -f "$(DESTDIR)$(pkgdatadir)/$$file"; done
