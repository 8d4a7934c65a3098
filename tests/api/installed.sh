#!/bin/sh
# examples/embed.c builds with pkg-config against an installed copy, shared and static.
. "$top_srcdir/tests/lib.sh"

build=$(dirname "$(command -v tyco)")
[ -f "$build/Makefile" ] || skip "needs the commands of a build tree"
command -v pkg-config >/dev/null || skip "needs pkg-config"

setting() {
    sed -n "s/^$1 = //p" "$build/Makefile"
}

# build_and_run COMPILER ARGUMENT...
build_and_run() {
    compiler=$1
    shift
    # shellcheck disable=SC2046,SC2086 # several words
    run 0 $compiler $(setting CFLAGS) $(setting LDFLAGS) -Wall -Wextra -Werror -o embed "$@"
    run 0 env LD_LIBRARY_PATH="$libdir" DYLD_LIBRARY_PATH="$libdir" ./embed
    expect_text stdout "mistaken.tyco, line 1, column 32: "
    sed 1d stdout >rest
    expect_lines rest 'cellar: 11.5' 'attic: 24.25' 100000 'paused 3 times'
}

# expect_only_public: the file `symbols` has no name but those of tyco.h.
expect_only_public() {
    awk 'NF == 3 { sub(/^_/, "", $3); print $3 }' symbols | grep -v '^_' | sort >defined
    expect_many 20 defined
    grep -o 'tyco_[a-z_]*(' "$top_srcdir/api/tyco.h" | tr -d '(' |
        grep -vxE 'tyco_(writer|reader|importer|listener|witness|handler|signal_source)' | sort -u | diff - defined
}

run 0 env MAKEFLAGS= make -s -C "$build" DESTDIR="$PWD/root" install-exec install-includeHEADERS install-pkgconfigDATA
libdir=$(dirname "$(find "$PWD/root" -name libtyco.a)")
export PKG_CONFIG_PATH="$libdir/pkgconfig" PKG_CONFIG_SYSROOT_DIR="$PWD/root"
export PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1 PKG_CONFIG_ALLOW_SYSTEM_LIBS=1
cc=$(setting CC)
cp "$top_srcdir/examples/embed.c" .

# shellcheck disable=SC2046 # several words
if [ -e "$libdir/libtyco.so" ]; then
    build_and_run "$cc" embed.c $(pkg-config --cflags --libs tyco)
    nm -D embed | grep -q 'U tyco_run' || fail "embed is not linked to the shared library"
    nm -D --defined-only "$libdir/libtyco.so" >symbols
    expect_only_public
    rm "$libdir"/libtyco.so*
fi

# shellcheck disable=SC2046 # several words
build_and_run "$cc" embed.c $(pkg-config --static --cflags --libs tyco)
if [ -n "$(setting OBJCOPY)" ]; then
    nm -g --defined-only "$libdir/libtyco.a" >symbols
    expect_only_public
fi

if command -v c++ >/dev/null; then
    # shellcheck disable=SC2046 # several words
    run 0 c++ -x c++ -fsyntax-only -Wall -Wextra -pedantic -Werror embed.c $(pkg-config --cflags tyco)
fi
