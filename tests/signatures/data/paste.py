"""Usage: paste.py FILE...

Puts the heads that --signatures prints in place of each program's own, and checks that the result
still compiles. Programs that do not compile are passed over. Prints the number of heads that have
an annotation, a line for each program."""
import os
import re
import subprocess
import sys

TOKEN = re.compile(r"""\s+|--[^\n]*|\#![^\n]*|'(?:\\.[^']*|[^'\\]+)'|[A-Za-z][\w']*|=>|.""", re.S)
TEXT = re.compile(r'(?:[^"\\]|\\[^(])*("|\\\()', re.S)


def tokens(text):
    """Yields the words and marks outside comments and strings, with their offsets."""
    at, depths = 0, []
    while at < len(text):
        token = TOKEN.match(text, at)
        word, at = token[0], token.end()
        if word == '"' or (word == ")" and depths and depths[-1] == 0):
            if word == ")":
                depths.pop()
            piece = TEXT.match(text, at)
            at = piece.end()
            if piece[1] != '"':
                depths.append(0)
            yield '"', token.start(), at
        elif not word.isspace() and not word.startswith(("--", "#!")):
            if depths:
                depths[-1] += (word == "(") - (word == ")")
            yield word, token.start(), at


def end_of_head(words, at):
    """The index of the `=` or `=>` after the head that starts there."""
    depth = 0
    while depth or words[at][0] not in ("=", "=>"):
        depth += (words[at][0] == "(") - (words[at][0] == ")")
        at += 1
    return at


def paste(text, printed):
    declarations = "".join(line + "\n" for line in printed if line.startswith("type "))
    heads = [line.strip() for line in printed if not line.startswith("type ")]
    words = list(tokens(text))
    first = 0
    while words[first][0] == "import":
        first += 4 if words[first + 2][0] == "as" else 2
    done = words[first][1]
    out = [text[:done], declarations]
    if declarations and words[first][0] not in ("def", "private", "type"):
        out.append("in ")
    for i, (word, start, _) in enumerate(words[1:-1], 1):
        if (heads and words[i - 1][0] in ("def", "and") and words[i + 1][0] == "("
                and heads[0].startswith(word + "(")):
            out += [text[done:start], heads.pop(0), " "]
            done = words[end_of_head(words, i)][1]
    assert not heads, f"no place for {heads[0]}"
    return "".join(out) + text[done:]


def compile_text(option, text, folder):
    return subprocess.run(["tyco-compile", option, "-"], input=text, cwd=folder,
                          capture_output=True, encoding="latin-1", check=False)


def main():
    failed = False
    for path in sys.argv[1:]:
        with open(path, encoding="latin-1", newline="") as file:
            text = file.read()
        if not re.search(r"\bdef\b", text) or re.search(r"^-- error:", text, re.M):
            continue
        # From its own folder, a program named after a part of the library would import itself.
        own = os.path.basename(path)[:-len(".tyco")]
        folder = "." if f'import "{own}"' in text else os.path.dirname(path)
        before = compile_text("--signatures", text, folder)
        assert before.returncode in (0, 1), f"{path}: status {before.returncode}"
        if before.returncode or not before.stdout:
            continue
        printed = before.stdout.splitlines()
        after = compile_text("--check", paste(text, printed), folder)
        if after.returncode:
            print(f"{path} does not compile with its signatures:\n{after.stderr}", file=sys.stderr)
            failed = True
        print(sum(":" in line for line in printed))
    sys.exit(failed)


main()
