"""Files that are not open, and scripts that have no suffix."""
import os
from pathlib import Path

from client import Client, same, span, uri_of


def changed(name, line, unit):
    answer = c.ask("rename", name, line, unit, newName="other")
    assert "changes" in answer, answer
    return {uri.rsplit("/", 1)[1]: len(edits) for uri, edits in answer["changes"].items()}


TYCO = '\nimport "sums"\nio!puti[Twice[21]]\n'
PICT = '\nimport "sums"\nrun printi!(twice 21)\n'
TYCO_SCRIPTS = {"plain": "#!/usr/bin/env tyco", "direct.v2": "#! /opt/bin/tyco -O0\r",
                "named": "#!/usr/bin/env -S A=b tyco -x tyco",
                "bin/below": "#!/usr/bin/env -S tyco -I .."}
PICT_SCRIPTS = {"split": "#!/usr/bin/env -S tyco -x pict", "joined": "#!/usr/bin/tyco -xpict",
                "long": "#!/usr/bin/env -Styco --language=pict"}
OTHERS = {"shell": "#!/bin/sh tyco", "longer": "#!/usr/bin/env tycoon", "notes": "", "bare": "#!"}
Path("bin").mkdir()
for heads, body in [(TYCO_SCRIPTS, TYCO), (PICT_SCRIPTS, PICT), (OTHERS, TYCO)]:
    for name, head in heads.items():
        Path(name).write_text(head + body)
Path("sums.tyco").write_text("def Twice(n) => 2 * n\n")
Path("sums.pi").write_text("def twice (n:Int):Int = (+ n n)\n")
Path("actor").write_text("#!/usr/bin/tyco -x abcl\n(let ((int (count 1))) (print count))\n")
os.mkfifo("pipe")

c = Client().start(".")
for library, script, unit, scripts in [("sums.tyco", "plain", 9, TYCO_SCRIPTS),
                                       ("sums.pi", "split", 13, PICT_SCRIPTS)]:
    everywhere = {Path(name).name: 1 for name in [library, *scripts]}
    same(changed(library, 0, 5), everywhere)
    same(changed(script, 2, unit), everywhere)
    same(len(c.ask("references", script, 2, unit)), len(everywhere))
    same(c.ask("definition", script, 2, unit), {"uri": uri_of(library), "range": span(0, 4, 9)})
    assert "int" in c.ask("hover", script, 2, unit)["contents"]["value"].lower()
    same(c.ask("documentSymbol", library)[0]["name"].lower(), "twice")
same(changed("actor", 1, 13), {"actor": 2})
for name in ["pipe", "bin", "missing", "untitled:plain"]:
    same(c.ask("hover", name)["code"], -32602)
same(c.published, {})

# The first line outranks the editor's guess at the language, and is read again after an edit.
same(c.open("split", PICT_SCRIPTS["split"] + PICT, "tyco"), [])
same(c.change("split", None, TYCO_SCRIPTS["plain"] + TYCO), [])

# The editor's text counts while the file is open, by whichever name it is asked for.
os.symlink("sums.tyco", "link.tyco")
c.open("sums.tyco", "def Unsaved() => 1")
same(c.ask("documentSymbol", "link.tyco")[0]["name"], "Unsaved")
c.close("sums.tyco")
same(c.ask("documentSymbol", "sums.tyco")[0]["name"], "Twice")
c.stop()
