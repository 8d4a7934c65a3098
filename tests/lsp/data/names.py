"""Hover, definition, completion, outline, references and rename."""
from pathlib import Path

from client import Client, same, span, uri_of

CELL = """-- Holds one value.
def Cell(self, value) =
  self ? { read(reply) = reply![value] | Cell[self, value], write(next) = Cell[self, next] }
"""
MAIN = """import "cell"
import "list" as list
new c, other io!puts["😀"] | Cell[c, 1] | c!write[2]
| io!puti[list.Length[list.Nil[]]]
"""


def at(name, line, start, end):
    return {"uri": uri_of(name), "range": span(line, start, end)}


def labels(items):
    return {item["label"] for item in items}


def renamed(*where, to):
    changes = c.ask("rename", *where, newName=to)["changes"]
    assert all(edit["newText"] == to for edits in changes.values() for edit in edits)
    return {uri.split("/")[-1]: len(edits) for uri, edits in changes.items()}


def refused(*where, to):
    error = c.ask("rename", *where, newName=to)
    same((to, error.get("code")), (to, -32803))
    return error["message"]


def tree(symbols):
    return [(s["name"], tree(s["children"])) if s["children"] else s["name"] for s in symbols]


c = Client().start(textDocument={"documentSymbol": {"hierarchicalDocumentSymbolSupport": True}})
Path("cell.tyco").write_text(CELL)
same(c.open("main.tyco", MAIN), [])
hover = c.ask("hover", "main.tyco", 2, 30)
same(hover["range"], span(2, 29, 33))
same(hover["contents"]["value"],
     "Cell : (self: {read: (): a, write: (a)}, value: a)\n\nHolds one value.")
same(c.ask("definition", "main.tyco", 2, 30), at("cell.tyco", 1, 4, 8))
assert c.ask("definition", "main.tyco", 3, 17)["uri"].endswith("/list.tyco")

same(c.open("second.tyco", 'import "cell"\nnew d Cell[d, true]'), [])
same(c.open("apart.tyco", "def Cell() = inaction in Cell[]"), [])
uses = [at("cell.tyco", 2, 41, 45), at("cell.tyco", 2, 74, 78), at("main.tyco", 2, 29, 33),
        at("second.tyco", 1, 6, 10)]
same(c.ask("references", "main.tyco", 2, 30, context={"includeDeclaration": False}), uses)
same(c.open("cell.tyco", CELL), [])
same(c.ask("references", "cell.tyco", 1, 4, context={"includeDeclaration": True}),
     [at("cell.tyco", 1, 4, 8)] + uses)

same(c.ask("prepareRename", "main.tyco", 2, 30), span(2, 29, 33))
same(renamed("main.tyco", 2, 30, to="Box"), {"cell.tyco": 3, "main.tyco": 1, "second.tyco": 1})
same(renamed("main.tyco", 2, 4, to="box"), {"main.tyco": 3})
same(renamed("main.tyco", 2, 45, to="store"), {"cell.tyco": 1, "main.tyco": 1})
for illegal in ["", "new", "a b", "a, b", "c --", "1", "other", "io"]:
    refused("main.tyco", 2, 4, to=illegal)
assert "library" in refused("main.tyco", 3, 17, to="Size")
assert "library" in refused("main.tyco", 3, 2, to="console")
refused("main.tyco", 3, 6, to="show")
same(c.ask("prepareRename", "main.tyco", 3, 17)["code"], -32803)
same(c.open("capture.tyco", "new a new b a![] | b![]"), [])
assert "confused" in refused("capture.tyco", 0, 10, to="a")
assert c.change("second.tyco", span(1, 0, 0), ")")
assert "second.tyco" in refused("main.tyco", 2, 30, to="Box")
c.close("second.tyco")
assert c.open("apart.tyco", "def Cell() = inaction in Cell[")
same(renamed("main.tyco", 2, 30, to="Box"), {"cell.tyco": 3, "main.tyco": 1})
assert c.open("third.tyco", 'import "cell"\nnew d Cell[d, true] |')
assert "third.tyco" in refused("main.tyco", 2, 30, to="Box")

same(c.open("nest.tyco", "def A(x) =\n  def B() = inaction in B[]\nand C() = inaction"), [])
outline = c.ask("documentSymbol", "nest.tyco")
same(tree(outline), [("A", ["B"]), "C"])
same((outline[0]["selectionRange"], outline[0]["range"]["end"]["line"]), (span(0, 4, 5), 1))

assert c.open("typing.tyco", 'import "cell"\nnew box Cell[box, 1] | box!')
same(labels(c.ask("completion", "typing.tyco", 1, 27)), {"read", "write"})
assert c.change("typing.tyco", span(1, 23, 27), "")
assert {"box", "Cell", "io"} <= labels(c.ask("completion", "typing.tyco", 1, 23))

# The forms for data may be unfinished too. The cursor is at the `@`.
for number, typed in enumerate([
        "def F(v) => branch v into { #some[item] = @",
        "def F(v) => branch v into { [item, .._] if @",
        "def F(v) => branch v into { [item] = @, #so",
        "def F(v) = branch v into { #[item] = io!puti[@], [",
        "def F(item) => #{x: @",
        "def F(item) => #{..@",
        "def F(item) => [1, ..@",
        "def F(item) => !ok[@",
        "def F(v) => let ok(item) = v![] in @",
        "def F(item) => let [x] = item else @",
        "def F(item) => (item![] | @",
        "def F(item) => @ def G(x): int",
        "def F(item) => @ def G(x: list(",
        "def F(item) => @ type T = #a[] |"]):
    name = f"unfinished{number}.tyco"
    c.open(name, typed.replace("@", ""))
    assert "item" in labels(c.ask("completion", name, 0, typed.index("@"))), typed
c.stop()

c = Client().start()
c.open("nest.tyco", "def A() = def B() = inaction in B[]")
same([(s["name"], s.get("containerName")) for s in c.ask("documentSymbol", "nest.tyco")],
     [("A", None), ("B", "A")])
c.stop()
