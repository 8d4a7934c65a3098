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

# A comma after a comment stays with the next item, and a list's closer stands with the items.
cat >lists <<'END'
def A(x) = x?{
  a() = inaction -- one
  , b() = inaction }
def F(a, -- first
      b -- second
      ) => a
def G(a, b) => [a -- one
                , b -- two
                ]
END
sed 's/^ *//' lists | tyco-format >result
diff -u lists result
