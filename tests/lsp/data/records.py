"""The names in records, patterns and written types."""
from client import Client, same, uri_of

NAME = "a.tyco"


def ask(method, marked, **more):
    """Opens the text, which is one line, and asks at its `$`."""
    c.open(NAME, marked.replace("$", ""))
    return c.ask(method, NAME, 0, marked.index("$"), **more)


def renamed(marked):
    answer = ask("rename", marked, newName="z")
    assert "changes" in answer, (marked, answer)
    text = marked.replace("$", "")
    for edit in reversed(answer["changes"][uri_of(NAME)]):
        start, end = (edit["range"][side]["character"] for side in ("start", "end"))
        text = text[:start] + edit["newText"] + text[end:]
    return text


def hover(marked):
    return ask("hover", marked)["contents"]["value"]


def leads_to(marked, start):
    """Its definition is where `start` first stands."""
    same(ask("definition", marked)["range"]["start"]["character"], marked.index(start))


def completions(marked):
    answer = ask("completion", marked)
    return {item["label"] for item in (answer["items"] if "items" in answer else answer)}


c = Client().start()

same(renamed("def F(p: #{x: int}) => #{..p, x: p.$x} def G(#{x: n}) => F[#{x: n}] in inaction"),
     "def F(p: #{z: int}) => #{..p, z: p.z} def G(#{z: n}) => F[#{z: n}] in inaction")
same(renamed("def F(#{x}) => #{x}.$x in inaction"), "def F(#{z: x}) => #{z: x}.z in inaction")
same(renamed("def F(#{$x}) => #{x}.x in inaction"), "def F(#{x: z}) => #{x: z}.x in inaction")
same(renamed("type T = #$a[] def F(t: T) => branch t into { #a[] = #a[] } in inaction"),
     "type T = #z[] def F(t: T) => branch t into { #z[] = #z[] } in inaction")
same(renamed("def F() => !$a[1] in branch F[] into { a(0) = inaction, a(_) = inaction }"),
     "def F() => !z[1] in branch F[] into { z(0) = inaction, z(_) = inaction }")
same(renamed("def F(t: $T(int)) = inaction type T(a) = list(a) in inaction"),
     "def F(t: z(int)) = inaction type z(a) = list(a) in inaction")
same(renamed("def F(x: $a): a => x def G(x: a) => x in inaction"),
     "def F(x: z): z => x def G(x: a) => x in inaction")
same(renamed("def F(r) = r![$G] def G() = G[] in inaction"),
     "def F(r) = r![z] def z() = z[] in inaction")
same(renamed("def F(l) => branch l into { [$n, .._] if n > 0 then n, _ = 0 } in inaction"),
     "def F(l) => branch l into { [z, .._] if z > 0 then z, _ = 0 } in inaction")

same(hover("let p = #{x: 1.5} in let y = p.$x in inaction"), "x : float")
same(hover('let #[$a, _] = #["s", 1] in inaction'), "a : string")
same(hover("type T = #a[int] | #b[] def F(t: $T) = inaction in inaction"), "T : #a[int] | #b[]")
assert "string" in hover('import "string" let f = string.$Length in inaction').split("\n")[0]

leads_to("let p = #{wide: 1} in io!puti[p.$wide]", "wide")
leads_to("type T = int in let n: $T = 1 in inaction", "T")
leads_to("def Twice(n) => 2 * n in let f = $Twice in inaction", "Twice")

same(completions("let p = #{wide: 1, high: 2} in io!puti[p.$"), {"wide", "high"})
same(completions("let p = #{wide: 1, high: 2} in io!puti[p.w$]"), {"wide", "high"})
assert "Length" in completions('import "string" let f = string.$ in inaction')
assert {"first", "rest"} <= completions("def F([first, ..rest]) => $ in inaction")
for text in ["type T = int def F(n: $) = inaction in inaction", "type T = int def F(n: $"]:
    found = completions(text)
    assert {"T", "int", "list"} <= found and "F" not in found, (text, found)
c.stop()
