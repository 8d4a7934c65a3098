"""Signature help, inlay hints and formatting. The argument picks one."""
import os
import subprocess
import sys
from pathlib import Path

from client import Client, Json, point, same, span

SOURCES = Path(os.environ["top_srcdir"])
client = Client().start(textDocument={"signatureHelp": {"signatureInformation": {
    "parameterInformation": {"labelOffsetSupport": True}}}})


def units(text: str) -> bytes:
    return text.encode("utf-16-le")


def edited(text: str, edits: Json) -> str:
    """Fails if edits overlap, or if one starts or ends past a line's end or inside a character."""
    lines = [line.decode() for line in text.encode().splitlines(keepends=True)] + [""]
    starts = [0]
    for line in lines:
        starts.append(starts[-1] + len(line))

    def offset(at: Json) -> int:
        line = units(lines[at["line"]].rstrip("\r\n"))
        assert 2 * at["character"] <= len(line), at
        return starts[at["line"]] + len(line[:2 * at["character"]].decode("utf-16-le"))

    result, done = [], 0
    for edit in edits:
        start, end = offset(edit["range"]["start"]), offset(edit["range"]["end"])
        assert done <= start <= end, edit
        result += [text[done:start], edit["newText"]]
        done = end
    return "".join(result) + text[done:]


def signature(text: str, name: str = "a.tyco") -> Json:
    """The one at the @, with its active parameter in angle brackets, and then its comment."""
    before = text[:text.index("@")].split("\n")
    client.open(name, text.replace("@", ""))
    found = client.ask("signatureHelp", name, len(before) - 1, len(units(before[-1])) // 2)
    client.close(name)
    if not found:
        return None
    only, = found["signatures"]
    label = only["label"]
    for parameter in only["parameters"][found["activeParameter"]:][:1]:
        start, end = (2 * at for at in parameter["label"])
        raw = units(label)
        label = (raw[:start] + units("<") + raw[start:end] + units(">") + raw[end:]).decode(
            "utf-16-le")
    return label + (" -- " + only["documentation"] if "documentation" in only else "")


def signatures() -> None:
    add = "-- Sums.\ndef Add(a, é) => a + é + 1\nin "
    first, second = "Add(<a: int>, é: int): int -- Sums.", "Add(a: int, <é: int>): int -- Sums."
    for call in ["Add[@", "Add[@]", "Add[1@, 2]", "io!puti[Add[@", "io!puti[Add[1 + @]]",
                 "Add[[1, 2, @", "Add[#p[1, @", 'Add["a, @', "Add[ -- a, [b\n @", "let x = Add[@",
                 "Add[let p, q = Add[1, 2] in @", "if Add[@\nio!puti[1]",
                 "Add[{m(x, y) => !ok[1, @"]:
        same((call, signature(add + call)), (call, first))
    for call in ["Add[1, @", "Add[Add[1, 2], @]", 'Add["😀,]\\"", @', "Add[',', @", "Add[(1),\n@",
                 'Add["\\(Add[1, 2]),", @', 'io!puts["a\\(Add[1, @', "Add[x', @", "Add[1, if@]",
                 "Add[1, @\n| io!puti[2]", "spawn Add[1, @", "Add[1, branch a, b into {@"]:
        same((call, signature(add + call)), (call, second))
    same(signature(add + "Add[1, 2, @"), "Add(a: int, é: int, <reply: {val: (int), ..}>) -- Sums.")
    same(signature("def Now() => 1 in Now[@"), "Now(): int")
    same(signature("def A() = B[1, @\ndef B(n: int, s: string) = inaction\nin A[]"),
         "B(n: int, <s: string>)")
    for text in [add + "Add[1, 2]@", add + "Add@[1, 2]", add + "Nothing[@", "-- F[@", "]]@", "@",
                 "def F(f) = f![@", 'io!puts["a"] | "io!puts[@']:
        same((text, signature(text)), (text, None))
    same(signature("run printi![@", "a.pi"), None)
    assert signature('import "list"\nlist.Map[[1], @').startswith("Map(")
    same(signature("io!puts[@"), "puts(<string>)")
    same(signature("new c c?{\n-- Stores.\nset(key, n) => key ^ \"\\(n + 1)\"} | c!set[\"a\", @"),
         "set(key: string, <n: int>): string -- Stores.")
    same(signature("let f = fun(x, y) => x * y + 1 in f![1, @"), "f(x: int, <y: int>): int")
    same(signature("let r = #{f: fun(a) => a + 1} in r.f![@"), "f(<a: int>): int")
    same(signature("def A(n) = A[1\ndef B() = @"), None)
    same(signature("def F(g: fun(int, bool): int) => g![1, @"), "g(int, <bool>): int")


def hints_of(text: str, first: int = 0, last: int = 1 << 30, name: str = "a.tyco") -> Json:
    client.open(name, text)
    found = client.ask("inlayHint", name, range={"start": point(first, 0), "end": point(last, 0)})
    client.close(name)
    return found


def shown(text: str, *lines: int) -> str:
    """The text with its hints, each followed by a ? if it can't be pasted."""
    return edited(text, [{"range": {"start": h["position"], "end": h["position"]},
                          "newText": h["label"] + "?" * ("textEdits" not in h)}
                         for h in hints_of(text, *lines)])


def check_pasting(name: str, text: str) -> int:
    """Pastes all the hints, and then some of them."""
    edits = [edit for hint in hints_of(text, name=name) for edit in hint.get("textEdits", [])]
    for some in edits, edits[::3], edits[1::3], edits[2::3]:
        errors = [d for d in client.open(name, edited(text, some)) if d["severity"] == 1]
        same((name, errors), (name, []))
        client.close(name)
    return len(edits)


def hints() -> None:
    same(shown('def F(n, s: string, _) => n + 1\nin io!puts["😀"]; let x = F[1, "", 2] in inaction'),
         'def F(n: int, s: string, _): int => n + 1\n'
         'in io!puts["😀"]; let x: int = F[1, "", 2] in inaction')
    same(shown("def P(x, y) => #[y, x]"), "def P(x: a, y: b): #[b, a] => #[y, x]")
    same(shown("def F(x) = def G(y) => [x, y] in inaction"),
         "def F(x: a) = def G(y: a?): list(a)? => [x, y] in inaction")
    same(shown("def F(x: t) = def G(y) => [x, y] in inaction"),
         "def F(x: t) = def G(y: t): list(t) => [x, y] in inaction")
    same(shown("def A(a) => a + 1\r\ndef B(b) => not b\r\ndef C(c) => c + 1\r\n", 1, 2),
         "def A(a) => a + 1\r\ndef B(b: bool): bool => not b\r\ndef C(c) => c + 1\r\n")
    same(shown("let f = fun(n) => n + 1 in inaction"),
         "let f: fun(int): int = fun(n: int): int => n + 1 in inaction")
    same(shown("def F(n) = io!puti[n] in F["), "def F(n: int?) = io!puti[n] in F[")
    long, = hints_of("let r = #{" + ", ".join(f"field{i}: 1" for i in range(30)) + "} in inaction")
    assert len(long["label"]) < 60 and "field29" in long["tooltip"], long
    same(long["textEdits"][0]["newText"], ": " + long["tooltip"])
    same(hints_of("val x = 1", name="a.pi"), [])
    same(client.ask("inlayHint", str(SOURCES / "lib/list.tyco"))["code"], -32602)
    paths = sorted(SOURCES.glob("examples/**/*.tyco"))[::4]
    assert sum(check_pasting(str(path), path.read_text()) for path in paths) > 100


def formatted(text: str, name: str = "a.tyco") -> Json:
    client.open(name, text)
    edits = client.ask("formatting", name, options={"tabSize": 8, "insertSpaces": False})
    client.close(name)
    return edits


def formatting() -> None:
    messy = '-- é😀\ndef   F( n )=io!puts[ "😀" ] |io!puti[ (n) ]  \n\n\n\nin\n\tF[ 1 ]'
    squeezed = [" ".join(line.split()) for path in sorted(SOURCES.glob("examples/*.tyco"))[:1]
                for line in path.read_text().split("\n")]
    for text in messy, "\n".join(squeezed):
        Path("b.tyco").write_text(text)
        subprocess.run(["tyco-format", "b.tyco"], check=True)
        tidy = Path("b.tyco").read_text()
        assert tidy != text
        same(formatted(tidy), [])
        for mark, end in ("", "\n"), ("", "\r\n"), ("", "\r"), ("\ufeff", "\r\n"):
            saved = mark + text.replace("\n", end)
            edits = formatted(saved)
            same(edited(saved, edits), mark + tidy.replace("\n", end))
            assert all(len(edit["newText"].strip()) < 4 for edit in edits), edits
    narrow = Client().start(general={"positionEncodings": ["utf-8"]})
    narrow.open("c.tyco", 'io!puts["😀"];  let é = 1 in io!puti[é]\n')
    same(narrow.ask("formatting", "c.tyco")[0]["range"]["end"], point(0, 18))
    same(narrow.ask("inlayHint", "c.tyco", range=span(0, 0, 99))[0]["position"], point(0, 24))
    same(narrow.ask("signatureHelp", "c.tyco", 0, 39), None)
    assert narrow.ask("signatureHelp", "c.tyco", 0, 40)
    narrow.stop()
    same(formatted("def F( = "), None)
    same(formatted("inaction  ", "a.pi"), None)
    same(formatted("inaction  ", "a.abcl"), None)


{"signatures": signatures, "hints": hints, "formatting": formatting}[sys.argv[1]]()
client.stop()
