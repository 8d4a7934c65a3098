#!/bin/sh
# Each definition has the type that 77558ae printed for it, so it accepts the same programs.
. "$top_srcdir/tests/lib.sh"

for file in "$top_srcdir"/lib/*.tyco; do
    tyco-compile --types "$file" | sed "s/^/$(basename "$file" .tyco)./"
done >types
# These two have become as general as `<` has.
sed -E '/^math\.M(in|ax) /s/int/a/g' "$top_srcdir/tests/library/data/released-types" >released
expect_many 160 released
grep -vxFf types released >changed || :
expect_lines changed
