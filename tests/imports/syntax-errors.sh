#!/bin/sh
# A library reports each of its syntax errors, and no others, whether it is checked or imported.
. "$top_srcdir/tests/lib.sh"

# errors_at NAME.SUFFIX PLACE...: main.SUFFIX imports the library.
errors_at() {
    library=$1
    shift
    for file in "$library" "main.${library#*.}"; do
        run 1 tyco --check "$file"
        sed -n "s/^$library:\([0-9:]*\): error: .*/\1/p" stderr >places
        expect_lines places "$@"
    done
}

echo 'import "parts" inaction' >main.tyco
cat >parts.tyco <<'END'
def A(v) => 1 + + 2
private def B(v) = io!puti[1] io!puti[2]
def C(v) => F[1, 2
def D(v) => 1 +
private def E(v) => (1 + 2]
def F v => 1
def G(v) => 1 + + 2 def H(v) => * 3 in def I() => let x = 1 x
def J(v) => v w
def Sound(v) => [v, (v)]
def K(v) => { a() => + , b() => 1 }
def L(v) => 1 $ 2
def M(v) = io!puti 1 |
  new x def Local() = inaction
  in Local[]
and N() => "a\(1 +)"
def P(v) = let x = v![] v![x] | v![x]
private def Q(v) = v![] )
def O() => if 1 then
END
errors_at parts.tyco 1:17 2:31 4:1 5:1 5:27 6:7 7:17 7:33 7:61 8:15 10:22 11:15 12:20 15:19 \
    16:25 17:25 18:21
expect_text stderr "parts.tyco:3:14: note: the '[' is opened here"
expect_text stderr "parts.tyco:5:1: error: expected an expression, found 'private'"
expect_text stderr "parts.tyco:8:15: error: missing 'in' before 'w'"

printf '    def %s(v) => 1 + + 2\n' A B >parts.tyco
errors_at parts.tyco 1:21 2:21

# A process at the margin makes it a program, which lacks an `in`.
printf '%s\n' 'def A() = inaction' 'def B() = inaction' 'A[]' >program.tyco
run 1 tyco --check program.tyco
expect_text stderr "program.tyco:3:1: error: missing 'in' or '|' before 'A'"

echo 'import "parts" run ()' >main.pi
printf 'def %s x = = 1\n' a b c >parts.pi
errors_at parts.pi 1:11 2:11 3:11
