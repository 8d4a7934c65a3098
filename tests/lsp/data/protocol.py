"""The life cycle, the error codes, and input that is not well formed."""
import json
import subprocess

from client import Client, encode, frame, point, same, span, uri_of


def code(reply):
    return reply["error"]["code"]


c = Client("tyco-lsp", "--stdio")
same(code(c.request("textDocument/hover")), -32002)
same(code(c.request("initialize", 3)), -32602)
c.start(workspace={"didChangeWatchedFiles": {"dynamicRegistration": True}})
same(c.read()["method"], "client/registerCapability")
c.write(encode(id=1, result=None))
same(code(c.request("initialize", {})), -32600)
same(code(c.request("no/such")), -32601)
c.notify("no/such")
c.notify("$/cancelRequest", {"id": 1})

for data, expected in [
        (frame(b"{"), -32700), (frame(b""), -32700), (frame(b"[" * 100000), -32700),
        (frame(b"[]"), -32600), (frame(b"3"), -32600), (encode(id=[], method="x"), -32600),
        (b"Content-Length: -1\r\n\r\n{}", -32700), (b"Content-Length: x\r\n\r\n", -32700),
        (b"Content-Length: 99999999999999999999999\r\n\r\n", -32700),
        (b"Content-Length: 2" + b" " * 2000, -32700),
        (b'Content-Length: 3\r\n\r\n{"id": 1}', -32700)]:
    c.write(data)
    reply = c.reply()
    same((reply["id"], code(reply)), (None, expected))

# A length that is too great does not cost the next message.
c.write(b"Content-Length: 9\r\n\r\n{}" + encode(id="next", method="x"))
same((code(c.reply()), c.reply()["id"]), (-32700, "next"))
for byte in b'\0junk\nA: b\r\ncontent-length:21\r\nContent-Type: c\r\n\r\n{"id":7,"method":"x"}':
    c.write(bytes([byte]))
same(c.reply()["id"], 7)

# Whatever is JSON is taken, and an id comes back as it was written.
for odd in [b"18446744073709551615", b"-" + b"9" * 400, b"1e999", b"-1.5E+999", b"1e-999", b"-0",
            b"0.10000000000000000001", rb'"\ud800\u0000\"1e999"']:
    for key in [b'"id"', rb'"\u0069d" ']:
        c.write(frame(b'{"method":"x",%s: %s,"params":{"id":[%s]}}' % (key, odd, odd)))
        length = int(c.output.readline().split()[1])
        body = c.output.read(length + 2)
        assert b'"id":%s,' % odd in body, body
        same(code(json.loads(body)), -32601)
for odd in [rb'{"a\u0000\\u0000": 1}', b'[{"]":' * 5000 + b"1" + b"}]" * 5000]:
    c.write(frame(b'{"params":%s,"id":8,"method":"x"}' % odd))
    reply = c.reply()
    same((reply["id"], code(reply)), (8, -32601))
for odd in [b"099999999999999999999", b"99999999999999999999-1", rb'"\ud8zz"']:
    c.write(frame(b'{"id":%s,"method":"x"}' % odd))
    same(code(c.reply()), -32700)

same(c.open("a.tyco", "io!puti[1]"), [])
same(c.ask("hover", "missing.tyco")["code"], -32602)
same(c.ask("hover", "a.tyco", -1)["code"], -32602)
same(c.ask("rename", "a.tyco", newName=3)["code"], -32602)
same(c.ask("hover", "a.tyco", 2**40, 2**40), None)
same(c.ask("hover", "a.tyco", 10**30, 10**30), None)
same(c.ask("hover", "a.tyco", -10**30)["code"], -32602)
c.write(c.edit("a.tyco", {"start": point(0, 3), "end": point(0, 1)}, "?"))
same(c.read()["method"], "window/logMessage")

# A zero byte, half a surrogate pair and a byte that is not UTF-8 each take one column.
same(c.change("a.tyco", None, 'io!puts["\ud800"] | io!puti[x]')[0]["range"], span(0, 23, 24))
c.write(c.edit("a.tyco", span(0, 9, 10), "#").replace(b"#", b"\xe9"))
same(c.settle("a.tyco")[0]["range"], span(0, 23, 24))
same(c.change("a.tyco", None, "inaction \0")[0]["range"]["start"], point(0, 9))

# Edits that are already waiting are checked once.
c.heard.clear()
c.write(b"".join(c.edit("a.tyco", None, f"io!puti[{i}]", i) for i in range(2, 6)))
c.settle("a.tyco")
same([m["params"] for m in c.heard], [{"uri": uri_of("a.tyco"), "version": 5, "diagnostics": []}])

same(c.request("shutdown")["result"], None)
same(code(c.request("textDocument/hover")), -32600)
c.notify("exit")
same(c.process.wait(), 0)
for data in [encode(method="exit"), b"", b"Content-Length: 50\r\n\r\n{"]:
    same(subprocess.run(["tyco-lsp"], input=data).returncode, 1)

# The server ends with the editor's process, though its input stays open.
for options in ["--clientProcessId={}", "--clientProcessId {}", ""]:
    editor = subprocess.Popen(["cat"], stdin=subprocess.PIPE)
    c = Client("tyco-lsp", *options.format(editor.pid).split())
    assert c.request("initialize", {"processId": None if options else editor.pid})["result"]
    editor.communicate()
    same(c.process.wait(), 1)
