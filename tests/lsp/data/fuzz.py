"""Usage: fuzz.py [SEED [ROUNDS]]

Edits the examples at random and asks about them, at times with damaged params. Every request must
get its reply, and the edited document the same diagnostics as its whole text gets.
"""
import os
import random
import re
import sys
from pathlib import Path

from client import Client, point, same, uri_of

METHODS = "hover definition completion documentSymbol references prepareRename rename".split()
METHODS += ["formatting", "signatureHelp", "inlayHint"]
PIECES = ["", "", "!", ".", " ", "\n", "\r", "\r\n", "x", "(", "]", '"', "😀", "é", "\0", "{-", "--"]
ODD = [None, True, -1, 2**62, 1.5, "", "\0", "\udc00", "file:///%", [], [[]], {}]
chance = random.Random(int(sys.argv[1]) if sys.argv[1:] else 1)
rounds = int(sys.argv[2]) if sys.argv[2:] else 60 // int(os.environ.get("divisor", 1))


def point_at(text, offset):
    lines = re.split("\r\n|\r|\n", text[:offset])
    return point(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)


def place(text, offset):
    """No position is between the two characters of a line end."""
    offset = min(offset, len(text))
    return offset + (text[offset - 1:offset + 1] == "\r\n")


def damage(value):
    if not isinstance(value, dict) or chance.random() < 0.2:
        return chance.choice(ODD)
    key = chance.choice(list(value))
    return {**value, key: damage(value[key])}


def ask(name, text):
    """Returns whether the answer has anything in it."""
    params = {"textDocument": {"uri": uri_of(name)}, "newName": chance.choice(PIECES + ["zz"] * 9),
              "position": point_at(text, chance.randint(0, len(text))),
              "range": {"start": point(0, 0), "end": point_at(text, len(text))}}
    method = "textDocument/" + chance.choice(METHODS)
    reply = c.request(method, params)
    assert "result" in reply or "rename" in method.lower(), reply
    c.request(method, damage(params))
    c.notify("textDocument/didChange", {**params, "contentChanges": chance.choice(ODD[:9])})
    return bool(reply.get("result"))


examples = Path(os.environ["top_srcdir"], "examples")
c = Client().start()
answers = 0
for _ in range(rounds):
    source = chance.choice(sorted(examples.glob("*" + chance.choice([".tyco", ".pi", ".abcl"]))))
    name, text = "edited" + source.suffix, source.read_text(encoding="utf-8")
    c.open(name, text)
    for _ in range(3):
        answers += ask(name, text)
        start = place(text, chance.randint(0, len(text)))
        end, piece = place(text, start + chance.randint(0, 9)), chance.choice(PIECES)
        found = c.change(name, {"start": point_at(text, start), "end": point_at(text, end)}, piece)
        text = text[:start] + piece + text[end:]
    same(found, c.change(name, None, text))
c.stop()
assert answers > rounds // 4, f"only {answers} answers in {rounds} rounds"
