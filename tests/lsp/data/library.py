"""Hover on each name of the library gives its head, and what the manual says of it."""
import os
import re
from pathlib import Path

from client import Client, same

c = Client().start()
shown = {}
for path in sorted(Path(os.environ["top_srcdir"], "lib").glob("*.tyco")):
    names = re.findall(r"^def (\w+)\(", path.read_text(), re.M)
    c.open(f"uses-{path.name}",
           "\n| ".join([f'import "{path.stem}" as m inaction'] + [f"m.{n}[]" for n in names]))
    for line, name in enumerate(names, 1):
        text = c.ask("hover", f"uses-{path.name}", line, 4)["contents"]["value"]
        assert re.fullmatch(name + r" : \(.*\n\n.+", text), text
        assert not re.search(r"\\[e&(]|\.(Li|Ic|Xr|Ql|Fl) ", text), text
        shown[f"{path.stem}.{name}"] = text
assert len(shown) > 150
same(shown["string.Length"], "Length : (text: string): int\n\nThe number of bytes.")
assert shown["list.Map"].startswith("Map : (list: list(a), change: fun(a): b): list(b)\n")
assert "; for those, see Table. Any key" in shown["map.HashMap"]
c.stop()
