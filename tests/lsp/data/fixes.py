"""Applies the quick fixes of faulty programs, and compiles what results."""
import re
import subprocess
from pathlib import Path

from client import Client, Json, point, same, span, uri_of

ALL = {"start": point(0, 0), "end": point(999, 0)}
client = Client().start(workspace={"workspaceEdit": {"documentChanges": True}})


def apply(text: str, edits: Json) -> str:
    data = text.encode("utf-16-le")
    starts = [0] + [len(text[:m.end()].encode("utf-16-le")) for m in re.finditer("\n", text)]
    for edit in reversed(edits):
        start, end = (starts[p["line"]] + 2 * p["character"]
                      for p in (edit["range"]["start"], edit["range"]["end"]))
        data = data[:start] + edit["newText"].encode("utf-16-le") + data[end:]
    return data.decode("utf-16-le")


def fixes(name: str, text: str) -> dict[str, str]:
    shown = client.open(name, text)
    actions = client.ask("codeAction", name, range=ALL, context={"diagnostics": shown})
    client.close(name)
    assert all(len(a["diagnostics"]) == 1 and a["kind"] == "quickfix" for a in actions), actions
    same(len({a["title"] for a in actions}), len(actions) if len(shown) == 1 else 1)
    return {a["title"]: apply(text, a["edit"]["documentChanges"][0]["edits"]) for a in actions}


def mends(text: str, title: str, part: str = "", name: str = "a.tyco", fails: bool = False) -> None:
    """`part` must be in the result. If it `fails`, the new code is reached when it is run."""
    for end in "\n", "\r\n":
        found = fixes(name, text.replace("\n", end))
        assert title in found, (text, list(found), client.heard[-2])
        assert part.replace("\n", end) in found[title], found[title]
        Path(name).write_bytes(found[title].encode())
        run = subprocess.run(["tyco", *([] if fails else ["--check"]), name], text=True,
                             capture_output=True)
        if fails:
            assert run.returncode and re.search(f"{name}:.*not written yet", run.stderr), run
        else:
            assert not run.returncode and not run.stderr, (found[title], run.stderr)


LIST, USE = 'Add import "list"', "io!puti[list.Length[[1]]]\n"
mends(USE, LIST, 'import "list"\n' + USE)
mends("#!/usr/bin/env tyco\n-- é😀\n-- b\n\n-- On F.\ndef F() = inaction in " + USE, LIST,
      '-- b\nimport "list"\n\n-- On F.')
mends("#!/usr/bin/env tyco\n" + USE, LIST, 'tyco\nimport "list"\nio')
mends('-- a\nimport "set" as s -- why\n\n' + USE, LIST, '-- why\nimport "list"\n\nio')
mends('import "system" ' + USE, LIST)
mends("io!puti[l.Length[[1]]]", LIST + " as l")
mends("io!puti[Length[[1]]]", LIST)
mends('io!puti[Length["a"]]', 'Add import "string"')
mends('system.Exit[0]', 'Add import "system"')

for text, wrong, meant in [
    ('let count = 1 in io!puts["é😀"] | io!puti[cuont]', "cuont", "count"),
    ("def Twice(n) => n + n in\nio!puti[Twcie[1]]", "Twcie", "Twice"),
    ('io!putss["a"]', "putss", "puts"),
    ("new c c?{ reset() = inaction } | c!rest[]", "rest", "reset"),
    ("new c c!rest[] | c?{ reset() = inaction }", "rest", "reset"),
    ("let p = #{width: 1} in io!puti[p.widht]", "widht", "width"),
    ("def F(p) => p.widht in io!puti[F[#{width: 1}]]", "widht", "width"),
    ("type Shape = #dot[] in def F(s: Shpae) = inaction in F[#dot[]]", "Shpae", "Shape"),
    ("type S = #circle[] in def F(s: S) = inaction in F[#cirlce[]]", "cirlce", "circle"),
    ("def F(s: lsit(int)) = inaction in F[[]]", "lsit", "list"),
    ("def F(s: integer) = io!puti[s] in F[1]", "integer", "int"),
    ("def F() => !found[] in branch F[] into { fuond() = inaction }", "fuond", "found"),
    ('import "lsit"\ninaction', "lsit", "list"),
    ('import "list"\nio!puti[lsit.Length[[1]]]', "lsit", "list"),
    ('import "list"\nio!puti[list.Lenght[[1]]]', "list.Lenght", "list.Length"),
    ('import "list" as l\nio!puti[Length[[1]]]', "Length", "l.Length"),
]:
    mends(text, f"Change '{wrong}' to '{meant}'")
mends('run pritn!"é"', "Change 'pritn' to 'print'", name="a.pi")
mends("val r = (record width=1)\nrun printi!(r.widht)", "Change 'widht' to 'width'", name="a.pi")
mends("(pritn 1)", "Change 'pritn' to 'print'", name="a.abcl")
mends('{- a {- b -}\n-}\nrun (new c:^[] (assert![true "x" c] | c?_ = ()))', 'Add import "check"',
      '\n-}\nimport "check"\nrun', name="a.pi")
mends("(let ((int (count 1))) (print cuont))", "Change 'cuont' to 'count'", name="a.abcl")
mends("[class c (obj [:reset]) () (script (=> [:reset] (print 1)))]\n[(new c) <= [:rest]]",
      "Change ':rest' to ':reset'", name="a.abcl")

CASE, CASES = "Add the missing case", "Add the missing cases"
SHAPE = "type S = #dot[] | #line[int] | #box[int, int] in\n"
mends(SHAPE + "def F(s: S) =\n  branch s into {\n\t#dot[] = inaction -- é😀\n  }\nin F[#line[1]]",
      CASES, 'inaction, -- é😀\n\t#line[_] = system.Fail["this case is not written yet"],\n'
      '\t#box[_, _] = system.Fail["this case is not written yet"]\n  }', fails=True)
mends(SHAPE + "def F(s: S) => branch s into { #dot[] = 1 } in io!puti[F[#box[1, 2]]]", CASES,
      fails=True)
mends("def F(s) => branch s into { #a[] = 1 } in io!puti[F[#b[2]]]", CASE, "#b[_]", fails=True)
mends('import "system" as os\nio!puti[1 + branch 3 into { 0 = (1) }]', CASE, "_ = os.Panic",
      fails=True)
mends("branch true, false into { true, true = inaction }", CASES, "true, false =")
mends('import "list"\nbranch [1] into { [0] = inaction }', CASES, "[] =")
mends("branch 1 into { n if n > 1 then inaction }", CASE, fails=True)
mends("branch #{a: true} into { #{a: false} = inaction }", CASE, "#{a: true}", fails=True)
REPLY = "def F(n) => if n = 0 then !a[] else if n = 1 then !b[1] else !c[1, 2] in\n"
mends(REPLY + "branch F[1] into {\n  a() = inaction\n}", CASES, "\n  c(_, _) =", fails=True)
mends(REPLY + "io!puti[branch F[0] into { b(x) = x }]", CASES, fails=True)
mends(REPLY + "(branch F[0] into { b(x) = io!puti[x] }); inaction", CASES, fails=True)
mends(REPLY + "branch F[0] into { }", CASES, fails=True)
mends(REPLY + "branch F[1] into { a() = inaction, b(0) = inaction, c(_, _) = inaction }", CASE,
      "b(_)", fails=True)

METHOD = "Add the missing method"
mends("new c c?{ a() = inaction } | c!put[1]", METHOD, "put(_) = ", fails=True)
mends("new c c?{ a() = inaction } | io!puti[c!get[]]", METHOD, "get() => ", fails=True)
mends("new c c!put[1] | c!stop[] | c?{ a() = inaction }", METHOD + "s", fails=True)
mends("new c c?{ a() = inaction, b(x) = inaction } | c?{ a() = inaction }", METHOD)
mends("new c c?{ } | c!put[1]", METHOD, fails=True)
mends("def F(o: {a: (), size: (): int}) = io!puti[o!size[]] in F[{ a() = inaction }]", METHOD,
      "size() =>", fails=True)

# Only the lines and kinds that are asked for, and the text as it is now.
shown = client.open("a.tyco", "\n" + USE)
same(client.ask("codeAction", "a.tyco", range=span(0, 0, 0)), [])
same(client.ask("codeAction", "a.tyco", range=ALL, context={"only": ["refactor"]}), [])
same(client.ask("codeAction", "a.tyco")["code"], -32602)
client.write(client.edit("a.tyco", None, "-- a\n\n" + USE, version=7))
action, = client.ask("codeAction", "a.tyco", range=span(2, 0, 0), context={"diagnostics": shown})
same(action["diagnostics"], [])
same(action["edit"]["documentChanges"],
     [{"textDocument": {"uri": uri_of("a.tyco"), "version": 7},
       "edits": [{"range": span(0, 4, 4), "newText": '\nimport "list"'}]}])
client.write(client.edit("a.tyco", None, "inaction", version=8))
same(client.ask("codeAction", "a.tyco", range=ALL, context={"diagnostics": shown}), [])
client.stop()

client = Client().start()
client.open("a.tyco", USE)
action, = client.ask("codeAction", "a.tyco", range=ALL)
same(apply(USE, action["edit"]["changes"][uri_of("a.tyco")]), 'import "list"\n' + USE)
client.stop()
