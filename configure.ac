AC_PREREQ([2.69])
AC_INIT([tyco], [0.2.0])
AC_CONFIG_SRCDIR([support/limits.h])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects no-define tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_SYS_LARGEFILE
AC_SEARCH_LIBS([pthread_create], [pthread])
AC_SEARCH_LIBS([floor], [m])

# UV_CFLAGS and UV_LIBS may be given. Otherwise pkg-config is asked, if there is one.
AC_ARG_WITH([libuv],
  [AS_HELP_STRING([--without-libuv], [build without libuv, and so without sockets])],
  [], [with_libuv=check])
AC_ARG_VAR([UV_CFLAGS], [C compiler flags for libuv])
AC_ARG_VAR([UV_LIBS], [linker flags for libuv])
tyco_libuv=no
AS_IF([test "$with_libuv" != no],
  [: "${UV_CFLAGS:=$(${PKG_CONFIG:-pkg-config} --cflags libuv 2>/dev/null)}"
  : "${UV_LIBS:=$(${PKG_CONFIG:-pkg-config} --libs libuv 2>/dev/null || echo -luv)}"
  AC_MSG_CHECKING([for libuv])
  tyco_saved_CPPFLAGS=$CPPFLAGS tyco_saved_LIBS=$LIBS
  CPPFLAGS="$CPPFLAGS -D_GNU_SOURCE $UV_CFLAGS" LIBS="$UV_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <uv.h>]], [[uv_loop_t l; return uv_loop_init(&l);]])],
    [tyco_libuv=yes])
  CPPFLAGS=$tyco_saved_CPPFLAGS LIBS=$tyco_saved_LIBS
  AC_MSG_RESULT([$tyco_libuv])])
AS_IF([test "$with_libuv,$tyco_libuv" = yes,no],
  [AC_MSG_ERROR([libuv was asked for, but not found. On Debian, install libuv1-dev.])])
AS_IF([test "$tyco_libuv" = no], [UV_CFLAGS= UV_LIBS=])
LIBS="$UV_LIBS $LIBS"
AM_CONDITIONAL([HAVE_LIBUV], [test "$tyco_libuv" = yes])

# Likewise for Jansson, which only tyco-lsp links with. Its json_pack has had "o*" since 2.11.
AC_ARG_WITH([jansson],
  [AS_HELP_STRING([--without-jansson], [build without Jansson, and so without tyco-lsp])],
  [], [with_jansson=check])
AC_ARG_VAR([JANSSON_CFLAGS], [C compiler flags for Jansson])
AC_ARG_VAR([JANSSON_LIBS], [linker flags for Jansson])
tyco_jansson=no
AS_IF([test "$with_jansson" != no],
  [: "${JANSSON_CFLAGS:=$(${PKG_CONFIG:-pkg-config} --cflags jansson 2>/dev/null)}"
  : "${JANSSON_LIBS:=$(${PKG_CONFIG:-pkg-config} --libs jansson 2>/dev/null || echo -ljansson)}"
  AC_MSG_CHECKING([for Jansson])
  tyco_saved_CPPFLAGS=$CPPFLAGS tyco_saved_LIBS=$LIBS
  CPPFLAGS="$CPPFLAGS $JANSSON_CFLAGS" LIBS="$JANSSON_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <jansson.h>
#if JANSSON_VERSION_HEX < 0x020b00
#error too old
#endif]], [[return !json_object();]])], [tyco_jansson=yes])
  CPPFLAGS=$tyco_saved_CPPFLAGS LIBS=$tyco_saved_LIBS
  AC_MSG_RESULT([$tyco_jansson])])
AS_IF([test "$with_jansson,$tyco_jansson" = yes,no],
  [AC_MSG_ERROR([Jansson was asked for, but not found. On Debian, install libjansson-dev.])])
AM_CONDITIONAL([HAVE_JANSSON], [test "$tyco_jansson" = yes])

# The NATS client is loaded when a program joins a cluster, by the name that its header implies.
AC_ARG_WITH([nats],
  [AS_HELP_STRING([--without-nats], [build without the NATS client, and so without JoinCluster])],
  [], [with_nats=check])
tyco_nats=no
AS_IF([test "$with_nats" != no],
  [AC_MSG_CHECKING([for the NATS client])
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <dlfcn.h>
#include <nats/nats.h>
#include <sys/random.h>]], [[return sizeof &natsMsg_IsNoResponders + sizeof &getentropy;]])],
    [tyco_nats=yes])
  AC_MSG_RESULT([$tyco_nats])])
AS_IF([test "$with_nats,$tyco_nats" = yes,no],
  [AC_MSG_ERROR([the NATS client was asked for, but not found. On Debian, install libnats-dev.])])
AS_IF([test "$with_nats,$tyco_nats" = check,no],
  [AC_MSG_WARN([without the NATS client, JoinCluster answers `error'. On Debian, install libnats-dev.])])
AS_IF([test "$tyco_nats" = yes], [AC_SEARCH_LIBS([dlopen], [dl])])
AM_CONDITIONAL([HAVE_NATS], [test "$tyco_nats" = yes])

# A release tarball holds the scanners and parsers, so only a clone needs these two.
AM_MISSING_PROG([FLEX], [flex])
AM_MISSING_PROG([BISON], [bison])

AC_CACHE_CHECK([whether $CC supports labels as values], [tyco_cv_labels_as_values],
  [AC_COMPILE_IFELSE(
    [AC_LANG_PROGRAM([], [[void *next = &&done; goto *next; done: ;]])],
    [tyco_cv_labels_as_values=yes], [tyco_cv_labels_as_values=no])])
AS_IF([test "$tyco_cv_labels_as_values" = no],
  [AC_MSG_ERROR([the machine needs a C compiler with labels as values (computed goto).
Use GCC or Clang, as in: ./configure CC=gcc])])

# TYCO_ADD_FLAGS(VARIABLE, FLAGS) appends those FLAGS that the compiler takes without a warning.
AC_DEFUN([TYCO_ADD_FLAGS],
  [tyco_saved_CFLAGS=$CFLAGS
  for tyco_flag in $2; do
    AC_MSG_CHECKING([whether $CC accepts $tyco_flag])
    CFLAGS="$tyco_saved_CFLAGS -Werror $tyco_flag"
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int probe(void); int probe(void) { return 0; }]])],
      [AC_MSG_RESULT([yes]); $1="[$]$1 $tyco_flag"], [AC_MSG_RESULT([no])])
  done
  CFLAGS=$tyco_saved_CFLAGS
  AC_SUBST([$1])])

# The first two keep one indirect jump at the end of each instruction, for the branch predictor.
# The others spare the interpreter's short copy loops a vector prologue, and its labels a marker.
TYCO_ADD_FLAGS([MACHINE_CFLAGS],
  [-fno-crossjumping -fno-gcse -fno-tree-vectorize -fcf-protection=none])

# Clang's effort to give each step a jump of its own grows with the square of the number of steps,
# to minutes and gigabytes. So under Clang they share one.
saved_CFLAGS=$CFLAGS
CFLAGS="$CFLAGS -Werror -mllvm -disable-early-taildup"
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int probe;]])],
  [MACHINE_CFLAGS="$MACHINE_CFLAGS -mllvm -disable-early-taildup"])
CFLAGS=$saved_CFLAGS

# Native code unwinds through the machine after a run-time error. Link-time optimisation must be
# told so, and 32-bit ARM has no tables for it unless asked.
AS_CASE(["$CC $CFLAGS `$CC -dumpmachine 2>/dev/null`"], [*-flto* | *" arm"*eabi*],
  [MACHINE_CFLAGS="$MACHINE_CFLAGS -fexceptions"])

# Floats must give the same results on every host, so each operation is rounded to 64 bits: no fused
# multiply-add, and on 32-bit x86 none of the x87's wider registers.
TYCO_ADD_FLAGS([FLOAT_CFLAGS], [-ffp-contract=off])
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[#ifndef __i386__
#error not 32-bit x86
#endif
int probe;]])], [FLOAT_CFLAGS="$FLOAT_CFLAGS -msse2 -mfpmath=sse"])

# libtyco, without libtool: every object suits a shared library, and shows only the names of tyco.h.
TYCO_ADD_FLAGS([LIBRARY_CFLAGS], [-fPIC -fvisibility=hidden])
# Clang would otherwise put a sanitizer's run-time library into the partial link.
TYCO_ADD_FLAGS([PARTIAL_LINK_FLAGS], [-fno-sanitize=all])
# Apple's linker makes hidden names local by itself. Section groups must go, or the linker could
# swap one that holds a local name for the host's copy.
AC_CHECK_TOOL([OBJCOPY], [objcopy])
AS_IF([test -n "$OBJCOPY" && test "$(uname)" != Darwin],
  [LOCALISE='$(OBJCOPY) --localize-hidden --remove-section=.group'], [LOCALISE=:])
AC_SUBST([LOCALISE])
AS_IF([test "$(uname)" = Darwin],
  [SHARED_NAME=libtyco.0.dylib SHARED_LINK=libtyco.dylib
  SHARED_FLAGS='-dynamiclib -install_name $(libdir)/$(SHARED_NAME)'],
  [SHARED_NAME=libtyco.so.0 SHARED_LINK=libtyco.so
  SHARED_FLAGS='-shared -Wl,-soname,$(SHARED_NAME)'])
AC_SUBST([SHARED_NAME])
AC_SUBST([SHARED_LINK])
AC_SUBST([SHARED_FLAGS])
AC_ARG_ENABLE([shared], [AS_HELP_STRING([--disable-shared], [build only the static libtyco])])
AS_CASE([" $LDFLAGS "], [*" -static "*], [enable_shared=no])
AM_CONDITIONAL([SHARED], [test "$enable_shared" != no])
# A test replaces the allocator with this.
tyco_saved_LDFLAGS=$LDFLAGS
LDFLAGS="$LDFLAGS -Wl,--wrap=posix_memalign"
AC_LINK_IFELSE([AC_LANG_PROGRAM], [tyco_linker_wraps=yes], [tyco_linker_wraps=no])
LDFLAGS=$tyco_saved_LDFLAGS
AM_CONDITIONAL([LINKER_WRAPS], [test "$tyco_linker_wraps" = yes])
# A static libuv has needs of its own.
AS_IF([test -n "$UV_LIBS"],
  [tyco_uv_static=$(${PKG_CONFIG:-pkg-config} --static --libs-only-l libuv 2>/dev/null)])
AC_SUBST([PRIVATE_LIBS], ["$LIBS $tyco_uv_static"])

# So that the count of tests is the last line of `make check`.
AS_IF([${MAKE-make} --no-print-directory --version >/dev/null 2>&1],
  [AM_MAKEFLAGS=--no-print-directory])
AC_SUBST([AM_MAKEFLAGS])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

# Last, so that they are seen.
AS_IF([test "$tyco_jansson" = no],
  [AC_MSG_WARN([building without tyco-lsp, the language server. For that, install Jansson 2.11
or later (on Debian and Ubuntu, the package libjansson-dev) and run configure again.])])
AS_IF([test "$tyco_libuv" = no], [AC_MSG_WARN([
************************************************************************
  Building WITHOUT libuv: sockets and child processes will answer `error'.
  For those, install libuv (on Debian and Ubuntu, the package
  libuv1-dev) and run configure again.
************************************************************************])])
