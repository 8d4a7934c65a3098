#!/bin/sh
# The style, form by form. Each case is left alone, and comes back from another layout.
. "$top_srcdir/tests/lib.sh"
data=$top_srcdir/tests/format/style/data

gives() {
    tyco-format >result
    diff -u "$data/$1" result
}

gives forms.after <"$data/forms.after"
tr '\n' ' ' <"$data/forms.after" | gives forms.after
sed 's/^ *//; s/, /,\
	/g' "$data/forms.after" | gives forms.after

gives comments.after <"$data/comments.after"
gives comments.after <"$data/comments.before"
