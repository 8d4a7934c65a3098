#!/usr/bin/env python3
"""Checks the explorer's reductions against its plain search, on generated programs.

Each seed gives one program, and the options to explore it with. Where both searches are complete
they must find the same, sampling must find nothing else, and the program must refine itself. Every
counter-example must replay.
"""
import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

IMPORTS = {"check": "Assert|Goal|Always|Sometimes|Lossy|Duplicating",
           "random": "Below", "sync": "Cell|Semaphore|Buffer|Future", "array": "New",
           "site": "NewSite|Home|Watch|Supervise", "system": "Exit|Fail",
           "time": "Sleep|Within|Alarm", "map": "HashMap|Table"}
MODES = [], ["--fifo"], ["--links"], ["--fair-luck"], ["--fifo", "--fair-luck"]
FAULTS = "stuck", "deadlock", "unmet"
MARKS = {"stuck": r"^(\S+): stuck: ", "deadlock": r"^(\S+): deadlock: ",
         "unmet": r'unmet goal: "(.*)"'}


class Generator:
    """A few processes, each a row of actions on shared things.

    An action takes the process that follows it, and returns the two together. Every process has
    an integer `v`, from 0 to 2, and the locks `x` and `y`. A careful program leaves out the
    deliberate mistakes. A program uses few kinds of action, so that its processes meet.
    """

    def __init__(self, seed):
        self.dice = random.Random(seed)
        self.risk = self.pick(0, 0.3, 0.5, 0.7, 0.9)
        self.loops = self.pick(0, 0, 0.5, 1)
        self.sites = self.chance(0.25)
        self.guarded = self.sites and self.chance(0.5)
        self.looping = False
        self.names = 0
        self.channels, self.lets, self.definitions, self.starts = [], [], [], []
        self.shared = set()
        weights = {self.forks: 7, self.lock: 2, self.call: 4, self.mailbox: 3, self.session: 2,
                   self.choice: 3, self.pipeline: 2, self.semaphore: 2, self.cell: 2,
                   self.buffer: 1, self.future: 1, self.say: 3, self.check: 3, self.goal: 5,
                   self.draw: 2, self.sleep: 1, self.within: 2, self.alarm: 3, self.stop: 2,
                   self.retry: 2, self.variable: 2, self.helper: 2, self.rivals: 2,
                   self.wrapped: 5, self.log: 5, self.match: 3, self.default: 2, self.keyed: 1,
                   self.thaw: 2, self.note: 6, self.section: 4, self.sometimes: 3, self.lossy: 3,
                   self.duplicating: 3, self.stored: 4, self.compute: 3, self.ignored: 5,
                   self.timed: 2, self.watch: 1, self.supervise: 1}
        self.features = [action.__name__ for action in weights]
        self.used = set()
        # The seeds take the actions in turn, so that a short run has them all.
        self.due = list(weights)[seed % len(weights)]
        self.actions = [self.due, *self.dice.choices(list(weights), list(weights.values()),
                                                     k=self.pick(1, 2, 2, 3))]
        if self.sites:
            self.actions.append(self.halt if self.guarded else self.array)
            self.actions += self.pick([], [self.parcel], [self.parcel])

    def pick(self, *options):
        return self.dice.choice(options)

    def chance(self, probability):
        return self.dice.random() < probability

    def slip(self):
        return self.chance(self.risk)

    def fresh(self, stem):
        self.names += 1
        return f"{stem}{self.names}"

    def value(self):
        return self.pick("v", "v", "0", "1", "(v + 1) % 3")

    def test(self):
        return f"v {self.pick('=', '<>')} {self.pick(0, 1, 2)}"

    def start(self, call):
        if not (self.sites and self.chance(0.5)):
            return call
        if not self.guarded:
            return f"spawn {call}"
        self.share("place", made_by="NewSite[]")
        return f"spawn {call} at place"

    def share(self, name, start=None, definition=None, made_by=None):
        """Declares a shared thing, unless it is there already."""
        if name in self.shared:
            return
        self.shared.add(name)
        if made_by:
            self.lets.append(f"let {name} = {made_by} in")
        else:
            self.channels.append(name)
        if definition:
            self.definitions.append(definition)
        if start:
            self.starts.append(start)

    def inside(self, rest):
        """Sometimes puts another action before `rest`."""
        return self.action(rest) if self.chance(0.3) else rest

    def action(self, rest):
        action, self.due = self.due or self.pick(*self.actions), None
        self.used.add(action.__name__)
        return f"({action(rest)})"

    def forks(self, rest):
        first, second = ("y", "x") if self.slip() else ("x", "y")
        back = "x![]" if self.slip() and self.chance(0.3) else "x![] | y![]"
        return f"{first}?() = {second}?() = {self.inside(f'({back} | {rest})')}"

    def lock(self, rest):
        name = self.pick("x", "y")
        back = f"(if {self.test()} then {name}![])" if self.slip() else f"{name}![]"
        return f"{name}?() = {self.inside(f'({back} | {rest})')}"

    def call(self, rest):
        get = self.pick("(r![n] | Server[n])", "(Server[n] | a?() = a![] | r![n])",
                        "(b?() = b![] | r![n] | Server[n])", "(r![n] | Server[(n + 1) % 2])")
        if self.slip():
            get = self.pick("((if n <> 1 then r![n]) | Server[n])",
                            "(r![n] | if n = 0 then Server[n])",
                            "(if n = 0 then server!get[r] | Server[n] else r![n] | Server[n])",
                            "(let m = server!get[] in r![m] | Server[n])")
        self.share("server", self.start("Server[0]"),
                   f"Server(n) = server?{{ get(r) = {get},\n  set(m, r) = r![] | Server[m] }}")
        return self.pick(f"let v = server!get[] in {rest}", f"server!set[{self.value()}]; {rest}")

    def mailbox(self, rest):
        self.share("box", self.pick("box![0]", "box![0] | box![1]", "box![2] | box![2]"))
        if self.slip():
            return f"box?(v) = {rest}"
        return self.pick(f"box?(v) = box![{self.value()}] | {rest}",
                         f"box![{self.value()}] | box?(v) = {rest}")

    def session(self, rest):
        """Passes a private channel, or a lock, in a message."""
        if self.chance(0.4):
            self.share("swap", f"swap![{self.pick('a', 'b')}]")
            return f"swap?(z) = swap![{self.pick('x', 'y', 'z')}] | z?() = z![] | {rest}"
        answer = "if n <> 1 then out![n]" if self.slip() else "out![(n + 1) % 3]"
        self.share("desk", self.start("Desk[]"),
                   f"Desk() = desk?(ask, out) = (ask?(n) = {answer}) | Desk[]")
        if self.slip():
            return f"new ask, out desk![ask, out] | out?(v) = ask![v] | {rest}"
        return f"new ask, out desk![ask, out] | ask![v] | out?(v) = {rest}"

    def choice(self, rest):
        if self.chance(0.5):
            return f"new c c![0] | c![{self.pick(1, 2)}] | c?(v) = {rest}"
        join = self.fresh("k")
        other = "inaction" if self.slip() else f"{join}![]"
        return (f"new c, {join} c!left[] | c!right[] | c?{{ left() = {self.action(join + '![]')},\n"
                f"  right() = {other} }} | {join}?() = {rest}")

    def rivals(self, rest):
        """Two objects wait for one message."""
        other = "inaction" if self.slip() else "k![1]"
        return f"new c, k c![] | (c?() = k![0]) | (c?() = {other}) | k?(v) = {rest}"

    def pipeline(self, rest):
        onward = "(if n <> 2 then to![n])" if self.slip() else "to![(n + 1) % 3]"
        self.share("head", self.start("Stage[head, middle]"),
                   f"Stage(from, to) = from?(n) = {onward} | Stage[from, to]")
        self.share("middle", "Stage[middle, tail]")
        self.share("tail")
        if not self.looping and self.chance(0.3):
            return f"head![0] | head![1] | tail?(v) = {rest}"
        return f"head![{self.value()}] | tail?(v) = {rest}"

    def semaphore(self, rest):
        self.share("permits", made_by=f"Semaphore[{self.pick(1, 1, 2)}]")
        back = rest if self.slip() else f"(permits!release[] | {rest})"
        return f"permits!acquire[]; {self.inside(back)}"

    def cell(self, rest):
        self.share("cell", made_by="Cell[0]")
        return self.pick(f"let v = cell!get[] in {rest}", f"cell!set[{self.value()}]; {rest}",
                         f"let v = cell!swap[{self.value()}] in {rest}",
                         f"let v = cell!get[] in cell!set[(v + 1) % 3]; {rest}")

    def buffer(self, rest):
        self.share("buffer", made_by=f"Buffer[{self.pick(1, 2)}]")
        put = "" if self.slip() else f"buffer!put[{self.value()}]; "
        return f"{put}let v = buffer!get[] in {rest}"

    def future(self, rest):
        self.share("future", made_by="Future[]")
        setter = "" if self.slip() else f"future!set[{self.value()}] | "
        return f"{setter}let v = future!get[] in {rest}"

    def variable(self, rest):
        """Waits, busily or not, for a flag that is kept as a message."""
        self.share("flag", "flag![0]")
        if self.chance(0.5):
            return f"flag?(old) = flag![{self.pick('1', '1', '1 - old')}] | {rest}"
        name = self.fresh("Poll")
        raised = "" if self.slip() else " | flag?(_) = flag![1]"
        return (f"def {name}() = flag?(up) = flag![up] | if up = 1 then {rest} else {name}[]\n"
                f"  in {name}[]{raised}")

    def retry(self, rest):
        """A loop that a run may never leave."""
        name = self.fresh("Try")
        toss = self.pick("let n = Below[2] in", "new c c![0] | c![1] | c?(n) =")
        return f"def {name}() = {toss} if n = 0 then {name}[] else {rest}\n  in {name}[]"

    def helper(self, rest):
        name = self.fresh("Help")
        answer = f"(if {self.test()} then r![v])" if self.slip() else f"r![{self.value()}]"
        return (f"def {name}(v, r) = {self.inside(answer)}\n"
                f"  in let v = {self.start(name + '[v]')} in {rest}")

    def say(self, rest):
        if self.looping and self.chance(0.9):
            return rest
        word = self.pick("io!puti[v]", f'io!puts["{self.fresh("w")}"]')
        return f"{word} | {rest}"

    def check(self, rest):
        return f'Assert[{self.test() if self.slip() else "v < 3"}, "{self.fresh("a")}"]; {rest}'

    def goal(self, rest):
        name = self.fresh("g")
        reach = f"{name}!reached[]"
        if self.slip() and self.chance(0.4):
            reach = f"(if {self.test()} then {reach})"
        reach = f"({reach} | {rest})"
        return (f'let {name} = Goal["{name}"] in '
                f"{self.action(reach) if self.chance(0.7) else reach}")

    def draw(self, rest):
        return f"let v = Below[{self.pick(1, 2, 2, 3)}] in {rest}"

    def sleep(self, rest):
        return f"Sleep[{self.pick(0, 1, 2)}]; {rest}"

    def within(self, rest):
        late = "inaction" if self.slip() else "k![2]"
        if self.chance(0.4):
            self.share("box", "box![1]")
            source, sender, back = "box", "", "box![n] | "
        else:
            source, sender, back = "c", self.pick("c![v] | ", "(Sleep[1]; c![1]) | ", ""), ""
        return (f"new c, k {sender}(branch Within[1, {source}] into\n"
                f"  {{ ok(n) = {back}k![n], timeout() = {late} }}) | k?(v) = {rest}")

    def alarm(self, rest):
        name, join = self.fresh("alarm"), self.fresh("k")
        rung = self.pick('Fail["rang"]', f"{join}![1]") if self.slip() else "inaction"
        cancel = self.inside(f"({name}!cancel[] | {join}![0])")
        return (f"new c, {join} (let {name} = Alarm[1, c] in {cancel}) |\n"
                f"  c?{{ timeout() = {rung} }} | {join}?(v) = {rest}")

    def stop(self, rest):
        end = self.pick("Exit[0]", "Exit[5]", f'Fail["{self.fresh("f")}"]') if self.risk \
            else "Exit[0]"
        return f"if {self.test()} then {end} else {rest}"

    def halt(self, rest):
        self.share("place", made_by="NewSite[]")
        return f"if {self.test()} then (Stop[place]; {rest}) else {rest}"

    def array(self, rest):
        """Changes an array while it is on its way to another site."""
        name, change = self.fresh("Read"), "Set[row, 0, 2];"
        order = self.pick(f"c![row] | ({change} inaction)",
                          f"c![row] | (new t t![] | t?() = {change} inaction)",
                          f"{change} c![row]")
        start = self.pick(f"spawn {name}[]; {order}", f"(spawn {name}[]; inaction) | {order}")
        return (f"new c, k def {name}(r) = r![] | c?(row) = k![Get[row, 0]]\n"
                f"  in (let row = New[1, v] in {start}) | k?(v) = {rest}")

    def wrapped(self, rest):
        """Takes the locks out of data."""
        pair = self.pick("y, x", "x, y") if self.slip() else "x, y"
        first, second = pair.split(", ")
        name = self.fresh("p")
        made, take = self.pick(
            (f"#{{first: {first}, second: {second}}}",
             "let f = {0}.first in f?() = let s = {0}.second in s?() = {1}"),
            (f"#[{pair}]", "let f, s = {0}![] in f?() = s?() = {1}"),
            (f"[{pair}]", "branch {0} into {{ [f, s] = f?() = s?() = {1}, _ = inaction }}"))
        back = f"{name}.first![] | {name}.second![]" if ".first" in take else "x![] | y![]"
        return f"let {name} = {made} in " + take.format(name, f"({back} | {rest})")

    def log(self, rest):
        """Changes data that is kept as a message, and may come to equal data in several ways."""
        kind = self.pick("list", "set", "dict", "record")
        start, change, read = {
            "list": ("[]", "branch old into { [a, .._] = [v, a], _ = [v] }",
                     "branch old into { [] = 0, [a] = a, [a, b, .._] = (a + b) % 3 }"),
            "set": ("set.Empty[]", "set.Add[old, #[v, \"s\"]]", "set.Size[old] % 3"),
            "dict": ("dict.Empty[]", "dict.Put[old, v, [x]]", "dict.Size[old] % 3"),
            "record": ("#{n: 0, m: 0}", "#{..old, n: v, m: old.n}",
                       "if old = #{n: 0, m: 0} then 1 else old.m")}[kind]
        name = f"{kind}s"
        self.share(name, f"{name}![{start}]")
        shown = "" if self.looping or kind == "dict" else self.pick("", 'io!puts["\\(old)"] | ')
        return f"{name}?(old) = {shown}{name}![{change}] | let v = {read} in {rest}"

    def match(self, rest):
        """Asks data before, between or after things that others can see."""
        name = self.fresh("d")
        before = "" if self.looping else self.pick("", 'io!puts["m"] | ')
        return (f"new k let {name} = if {self.test()} then #some[#[v, [1]]] else #none[] in\n"
                f"  (k?(v) = {rest}) | {before}branch {name} into {{ #some[#[0, _]] = k![1],\n"
                "  #some[#[n, [m]]] if n > m then k![n], _ = k![0] }")

    def default(self, rest):
        """A reply that `_` may take, with more values than a frame has spare room for."""
        self.share("teller", self.start("Teller[0]"),
                   "Teller(n) = teller?{ ask(r) = Teller[1 - n] |\n"
                   "  if n = 0 then r!one[n] else r!many[1, 2, 3, 4, 5, 6, [r]] }")
        return f"let v = branch teller!ask[] into {{ one(n) = n, _ = 2 }} in {rest}"

    def keyed(self, rest):
        """A map tells equal keys apart, and a table does not."""
        self.share("keys", made_by=self.pick("HashMap[]", "Table[]"))
        self.share("key", made_by="#k[0]")
        return (f"keys!put[{self.pick('key', '#k[v]')}, v]; "
                f"let v = branch keys!get[key] into {{ some(n) = n, none() = 2 }} in {rest}")

    def thaw(self, rest):
        """Asks a value in which another process may put an object."""
        self.share("ice", made_by="#n[0]")
        put = self.pick("", "", "(ice?(r) = r!n[1]) | ")
        shown = "" if self.looping or self.sites else self.pick("", 'io!puts["\\(ice)"] | ')
        return f"{put}{shown}branch ice![] into {{ n(v) = {rest} }}"

    def parcel(self, rest):
        """Opens data from another site, which may be a copy or may have stayed there."""
        name = self.fresh("Make")
        made, opened = self.pick(
            ("[v, 1]", "branch d into { [n, _] = n, _ = 2 }"),
            ("#{row: New[1, v]}", "Get[d.row, 0]"),
            ("#row[New[1, v]]", "branch d into { #row[row] = Get[row, 0] }"),
            ("#n[v]", "if Home[d] = Home[x] then 2 else branch d into { #n[n] = n }"),
            ("[#n[v]]", "branch d into { [e] if Home[e] <> Home[x] then 1, [#n[n]] = n, _ = 2 }"))
        stop = "Stop[place]; " if self.guarded and self.chance(0.5) else ""
        if self.guarded:
            self.share("place", made_by="NewSite[]")
        at = " at place" if self.guarded else ""
        return (f"def {name}(v) => {made}\n"
                f"  in let d = spawn {name}[v]{at} in {stop}let v = {opened} in {rest}")

    def invariant(self, name, test):
        self.share(name, made_by=f'Always["{self.fresh("a")}", fun(d) => {test}]')

    def note(self, rest):
        """Notes values, of which an invariant may forbid some to stand together."""
        count = "dict.Fold[d, 0, fun(sum, _, n) => sum + n]"
        self.invariant("notes", self.pick(
            f"{count} <> {self.pick(1, 2, 3)}", "dict.Values[d] <> [1]", "dict.Values[d] <> [0, 1]",
            "dict.Size[d] < 2 or dict.Has[d, 0]") if self.slip() else f"{count} < 7")
        notes = [f"notes!note[{self.value()}, {self.value()}] | " for _ in range(self.pick(1, 2))]
        if self.chance(0.3):
            return f"{notes[0]}new t t![] | t?() = notes!note[{self.value()}, 0] | {rest}"
        return "".join(notes) + rest

    def section(self, rest):
        """Notes that it is in a critical section, which a lock may or may not guard."""
        self.invariant("busy", "dict.Fold[d, 0, fun(sum, _, n) => sum + n] < 2")
        key, lock = self.pick("v", self.names), self.pick("x", "y") if self.slip() else "a"
        pause = self.pick("new t t![] | t?() =", "Sleep[1];", "let _ = Below[1] in")
        leave = f"busy!note[{key}, 0] | {lock}![]"
        if self.slip() and self.chance(0.5):
            leave = f"{lock}![] | new t t![] | t?() = busy!note[{key}, 0]"
        return f"{lock}?() = busy!note[{key}, 1] | {pause} {leave} | {rest}"

    def sometimes(self, rest):
        return f'Sometimes[{self.test()}, "{self.pick("s0", self.fresh("s"))}"]; {rest}'

    def lossy(self, rest):
        """Sends over a channel that loses messages, and may try again."""
        name = self.fresh("Send")
        self.share("wire")
        return self.pick(
            f"new c Lossy[c]; c![{self.value()}] | c![2] | c?(v) = {rest}",
            f"new c c![v] | (Lossy[c]; inaction) | c?(v) = {rest}",
            f"Lossy[wire]; wire![{self.value()}] | wire?(v) = {rest}",
            f"new c, r Lossy[{self.pick('c', 'r')}]; c![r] | (c?(r) = r![1]) | r?(v) = {rest}",
            f"def {name}() = new c Lossy[c]; c![v] | branch Within[1, c] into\n"
            f"  {{ ok(v) = {rest}, timeout() = {name}[] }}\n  in {name}[]")

    def duplicating(self, rest):
        self.share("echo")
        if self.chance(0.25):  # only a duplicate, in one of many rounds, ends the loop
            name = self.fresh("Send")
            return (f"def {name}(m, r) = echo![m] | echo?(n) = if n = m then {name}[1 - m, r] "
                    f"else r![n] | {name}Idle[]\n"
                    f"  and {name}Idle() = {name}Idle[] "
                    f"in Duplicating[echo]; let v = {name}[0] in {rest}")
        channel = self.pick("c", "echo")
        lossy = f"Lossy[{channel}]; " if self.chance(0.2) else ""
        second = self.pick("", f"{channel}![v] | ", f"{channel}![2] | ")
        again = self.pick("", f"{channel}?(v) = ")
        return (f"new c {lossy}Duplicating[{channel}]; {channel}![{self.value()}] | {second}"
                f"{channel}?(n) = {again}let v = (v + n) % 3 in {rest}")

    def stored(self, rest):
        """Takes the locks out of a container that all share, or by a call."""
        first, second = self.pick(("v % 2", "1 - v % 2"), (1, 0)) if self.slip() else (0, 1)
        kind = self.pick("row", "chart", "index", "holder", "call")
        made, fetch = {
            "row": ("(let r = New[2, a] in Set[r, 1, b]; r)", "Get[row, {}]"),
            "chart": ("(let m = HashMap[] in m!put[0, a]; m!put[1, b]; m)",
                      "branch chart!get[{}] into {{ some(f) = f, none() = a }}"),
            "index": ("dict.FromList[[#[0, a], #[1, b]]]",
                      "branch dict.Get[index, {}] into {{ some(f) = f, none() = a }}"),
            "holder": ("Cell[#{left: a, right: b}]",
                       "if {} = 0 then holder!get[].left else holder!get[].right"),
            "call": ("fun(n) => if n = 0 then a else b", "call![{}]")}[kind]
        self.share(kind, made_by=made)
        take = "f?() ="
        if self.chance(0.3):
            self.share("taker", definition="Take(fork, r) = fork?() = r![]")
            take = "Take[f];"
        return (f"let f = {fetch.format(first)} in {take}\n"
                f"  let s = {fetch.format(second)} in s?() = f![] | s![] | {rest}")

    def compute(self, rest):
        """Calls what only computes, or does so until it fails, draws, prints or waits."""
        name = self.fresh("Sum")
        end = self.pick("v", "v", "2 / v", "Below[2]", "(box?(n) = box![n] | r![n])",
                        "v" if self.looping else '(io!puts["c"] | 1)')
        if "box" in end:
            self.share("box", "box![1]")
        else:
            end = f"r![{end}]"
        return (f"def {name}(n, r) = if n = 0 then {end} else r![({name}[n - 1] + n) % 3]\n"
                f"  in let v = {name}[{self.pick(0, 1, 1, 2, 2, 3, 3, 40)}] in {rest}")

    def ignored(self, rest):
        """Sends what its receiver ignores, for good or only until its round changes."""
        stale = self.pick("n < round", "n <= round", "n <> round", "n = round")
        after = self.pick("n", "(round + 1) % 3", "if round < 2 then round + 1 else round")
        seen = self.pick("", "", f'Assert[round <> {self.pick(1, 2)}, "{self.fresh("a")}"]; ',
                         "" if self.loops else "io!puti[n] | ")
        ask = self.pick("r![round] | Voter[round]", "r![round] | Voter[0]", "r![round] | Deaf[]")
        self.share("voter", self.start(f"Voter[{self.pick(0, 1)}]"),
                   f"Voter(round) = voter?{{ ask(r) = {ask},\n"
                   f"  vote(n) = if {stale} then Voter[round] else {seen}Voter[{after}] }}\n"
                   "and Deaf() = voter?{ vote(_) = Deaf[], ask(r) = r![0] | "
                   f"{self.pick('Deaf[]', 'Deaf[]', 'Voter[0]')} }}")
        votes = "".join(f"voter!vote[{self.pick('v', 0, 1, 2)}] | " for _ in range(self.pick(1, 2)))
        if self.looping or self.chance(0.6):
            return f"{votes}let v = voter!ask[] in {rest}"
        return votes + rest

    def timed(self, rest):
        """A loop that sets a timer each time round, and ends when one rings or one does not."""
        name = self.fresh("Wait")
        # Without a bound, a plain search may put off the tidying of any number of rounds.
        again = self.pick(f"{name}[n]", *[f"(if n = 0 then {name}[1])"] * 3)
        early, late = self.pick((again, rest), (rest, again))
        return f"def {name}(n) = new c " + self.pick(
            f"c![v] | branch Within[1, c] into {{ ok(_) = {early}, timeout() = {late} }}",
            "let t = Alarm[1, c] in c!done[] |\n"
            f"  c?{{ done() = t!cancel[] | {early}, timeout() = {late} }}") + f"\n  in {name}[0]"

    def child(self):
        """Defines a process for a site that may fail, and returns its name too."""
        name = self.fresh("Child")
        end = self.pick("Stop[here];", "Stop[here];", 'Fail["child"]', "inaction",
                        'if Below[2] = 0 then Fail["child"] else Stop[here];')
        return name, f"def {name}(here) = {self.inside(f'({end})')}\n  in "

    def watch(self, rest):
        name, definition = self.child()
        return (f"{definition}let s = NewSite[] in spawn {name}[s] at s | "
                f"{self.pick('', '(Stop[s];) | ')}\n"
                f"  let v = branch Watch[s] into {{ failed(_) = 1, stopped() = 0 }} in {rest}")

    def supervise(self, rest):
        name, definition = self.child()
        return (f"{definition}let v = branch Supervise[fun(s) = spawn {name}[s] at s, "
                f"{self.pick(0, 1)}, 100000]\n  into {{ gaveUp(_) = 1, stopped() = 0 }} in {rest}")

    def process(self, name, copies, length):
        self.looping = self.chance(self.loops)
        if self.looping:
            self.used.add("loop")
        again = self.pick(f"{name}[v, x, y]", f"{name}[v, x, y]", f"{name}[(v + 1) % 2, x, y]")
        body = again if self.looping else self.pick("inaction", "inaction", "io!puti[v]")
        for _ in range(length):
            body = self.action(body)
        if self.chance(0.15):
            self.used.add("goal")
            body = f"({self.goal(body)})"
        self.definitions.append(f"{name}(v, x, y) =\n  {body}")
        alike = self.chance(0.6)
        for copy in range(copies):
            locks = "b, a" if copy % 2 and self.slip() else "a, b"
            self.starts.append(self.start(f"{name}[{0 if alike else copy}, {locks}]"))

    def program(self):
        shape = self.pick([1], [2], [2], [3], [1, 1], [1, 1], [1, 1], [2, 1], [1, 1, 1])
        if self.due in (self.alarm, self.timed, self.supervise, self.watch):  # each has many steps
            shape = self.pick([1], [1], [1, 1])
        for number, copies in enumerate(shape):
            length = self.pick(1, 1, 2) if sum(shape) > 2 else self.pick(1, 2, 2, 3)
            self.process(f"P{number}", copies, length)
        if self.chance(0.1):
            self.definitions.append("Spin() = Spin[]")
            self.starts.append("Spin[]")
        self.dice.shuffle(self.starts)
        text = "\n".join([f"new {', '.join(['a', 'b', *self.channels])}", *self.lets,
                          "def " + "\nand ".join(self.definitions),
                          "in a![] | b![] | " + " | ".join(self.starts)])
        return with_imports(text + "\n")


def with_imports(text):
    plain = [f'import "{module}"\n' for module, names in IMPORTS.items()
             if re.search(rf"\b({names})\[", text)]
    named = [f'import "{module}" as {module}\n' for module in ("dict", "set")
             if f"{module}." in text]
    return "".join(plain + named) + text


def may_loop(text):
    return bool(re.search(r"Spin|Poll|Try|Wait|Send|P\d\[[v(]", text))


class Disagreement(Exception):
    pass


def run(folder, *command):
    try:
        return subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True,
                              text=True, timeout=60)
    except subprocess.TimeoutExpired:
        raise Disagreement(f"{' '.join(command)}: out of time") from None


def explore(folder, *options, program="p.tyb"):
    done = run(folder, "tyco-machine", "--explore", "--json", *options, program)
    if done.returncode not in (0, 3, 4):
        raise Disagreement(f"{' '.join(done.args)}: status {done.returncode}\n{done.stderr}")
    return {"endless": [], "status": done.returncode, **json.loads(done.stdout)}


def listed(entry, key):
    return tuple(sorted(entry.get(key, [])))


def verdict(result):
    """What a reduction must keep."""
    entries = result["outcomes"] + result["endless"]
    return {"exit status": {result["status"]},
            "outcomes": {(entry["output"], entry["status"], *(listed(entry, key) for key in FAULTS))
                         for entry in result["outcomes"]},
            "assertions": {name for entry in entries
                           for name in re.findall(r"\ba\d+\b", entry.get("error", ""))},
            "conditions never met": set(re.findall(r'"(s\d+)"', json.dumps(result))),
            **{key: {item for entry in entries for item in listed(entry, key)} for key in FAULTS}}


def kinds(entry):
    """The faults that an entry shows."""
    found = [key for key in (*FAULTS, "error") if entry.get(key)]
    if "status" not in entry:
        return [f"endless {key}" for key in found] or ["endless"]
    return found + (["exit"] if entry["status"] and "error" not in entry else [])


def cut_short(folder, entry):
    """Whether the run fails or exits. A twin program tells Exit[0] from a natural end."""
    if entry["status"]:
        return True
    twin = Path(folder, "p.tyco").read_text().replace("Exit[0]", "Exit[9]")
    Path(folder, "twin.tyco").write_text(twin)
    return run(folder, "tyco", f"--replay={entry['schedule']}", "twin.tyco").returncode == 9


def replay(folder, entry):
    done = run(folder, "tyco-machine", f"--replay={entry['schedule']}", "--stuck", "p.tyb")
    wrong = [] if done.stdout == entry["output"] else ["output"]
    if done.returncode != entry.get("status", 0):
        wrong.append("status")
    errors = re.findall(r"^.*run-time error: .*$", done.stderr, re.M)
    # The error of a guarded site ends only that site.
    if re.search("NewSite|Supervise", Path(folder, "p.tyco").read_text()):
        errors = errors[-1:] if "error" in entry else []
    if errors != ([entry["error"]] if "error" in entry else []):
        wrong.append("error")
    if "status" in entry:
        for key in FAULTS:
            named, due = set(re.findall(MARKS[key], done.stderr, re.M)), set(listed(entry, key))
            # To the explorer a run that fails or exits awaits nothing; --stuck lists what was left.
            if due != named and not (due < named and cut_short(folder, entry)):
                wrong.append(key)
    if wrong:
        raise Disagreement(f"the replay differs in {', '.join(wrong)}\n{json.dumps(entry)}\n"
                           f"status {done.returncode}\n{done.stdout}{done.stderr}")


def replay_all(folder, result, counts, name):
    """Replays each fault, and one entry whatever it shows."""
    for index, entry in enumerate(result["outcomes"] + result["endless"]):
        if kinds(entry) or index == 0:
            replay(folder, entry)
            counts[name] += 1


def sample(folder, options, whole, counts):
    """Sampling may find only what the complete search has found."""
    sampled = explore(folder, "--random=20", *options)
    replay_all(folder, sampled, counts, "sampled replays")
    counts["programs sampled"] += 1
    counts["sampled outcomes"] += len(sampled["outcomes"])
    for key, found in verdict(sampled).items():
        if key not in ("exit status", "conditions never met") and found - whole[key]:
            raise Disagreement(f"only sampling finds these {key}: {sorted(found - whole[key])}")
    if sampled["status"] not in (4, *whole["exit status"]):
        raise Disagreement(f"sampling ends with status {sampled['status']}")


def beginnings(result):
    """The sequences of lines that a program can begin with, if all its runs end."""
    outputs = [entry["output"].splitlines() for entry in result["outcomes"]]
    return {tuple(lines[:end]) for lines in outputs for end in range(len(lines) + 1)}


def refine(folder, options, ours, counts):
    """A program with no fault refines itself. Whether it refines a twin shows in their outcomes."""
    result = explore(folder, "--refines=p.tyb", *options)
    if result["status"] == 3:
        raise Disagreement(f"it does not refine itself\n{json.dumps(result)}")
    counts["refinements"] += result["complete"]
    text = Path(folder, "p.tyco").read_text()
    if len(ours["outcomes"]) < 2 or may_loop(text):
        return
    twin = re.sub(r"Below\[\d\]", "Below[1]", text.replace("io!puti[v]", "io!puti[v % 2]", 1))
    Path(folder, "spec.tyco").write_text(twin)
    run(folder, "tyco-compile", "-O0", "spec.tyco")
    theirs = explore(folder, *options, program="spec.tyb")
    if theirs["status"]:
        return
    result = explore(folder, "--refines=spec.tyb", *options)
    due = 0 if beginnings(ours) <= beginnings(theirs) else 3
    if result["status"] not in (due, 4):
        raise Disagreement(f"status {result['status']} for refining this twin:\n{twin}")
    counts[f"twins {'not ' * bool(due)}refined"] += result["status"] == due


def within_default(folder, options, ours):
    """An option allows fewer runs, so those that end are among the default's."""
    free = explore(folder, options[0])
    extra = ours["outcomes"] - verdict(free)["outcomes"]
    if free["complete"] and extra:
        raise Disagreement(f"the default search lacks the outcomes {sorted(extra)}")


def compare(folder, options, counts):
    """Returns whether both searches were complete."""
    plain = explore(folder, "--no-reduction", *options)
    if not plain["complete"]:
        return False
    reduced = explore(folder, *options)
    replay_all(folder, reduced, counts, "replays")
    if not reduced["complete"]:
        counts["complete only without the reduction"] += 1
        return False
    ours, theirs = verdict(reduced), verdict(plain)
    for key in ours:
        if ours[key] != theirs[key]:
            raise Disagreement(f"the searches differ in {key}\n"
                               f"only reduced: {sorted(ours[key] - theirs[key])}\n"
                               f"only plain: {sorted(theirs[key] - ours[key])}")
    # A run that never ends is slow to sample, so most programs with nothing to find are spared it.
    if reduced["status"] or reduced["outcomes"] or plain["states"] % 8 == 0:
        sample(folder, options, theirs, counts)
    if not reduced["status"] and any(entry["output"] for entry in reduced["outcomes"]):
        refine(folder, options, reduced, counts)
    if options[1:]:
        within_default(folder, options, ours)
    seen = {kind for entry in plain["outcomes"] + plain["endless"] for kind in kinds(entry)}
    counts.update(f"searches with {kind}" for kind in seen or ["no fault"])
    return True


def check(seed, args, counts):
    """Prints what is wrong with the program of this seed."""
    generator = Generator(seed)
    text = generator.program()
    modes = MODES
    if not args.all_modes:  # half get the default, and --links says little without sites
        modes = [generator.pick(*modes[1:]) if generator.chance(0.5) else []]
        if "spawn" in text and generator.chance(0.3):
            modes = [["--links"]]
    problems, compared = [], False
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "p.tyco").write_text(text)
        done = run(folder, "tyco-compile", "-O0", "p.tyco")
        if done.returncode:
            problems, modes = [f"does not compile\n{done.stderr}"], []
        for mode in modes:
            name = " ".join(mode) or "no option"
            try:
                if compare(folder, [f"--max-states={args.max_states}", *mode], counts):
                    compared = True
                    counts[f"compared under {name}"] += 1
            except Disagreement as problem:
                problems.append(f"with {name}, {problem}")
    counts["programs"] += 1
    if compared:
        counts["programs compared"] += 1
        counts.update(f"compared with {name}"
                      for name in generator.used | ({"sites"} if "spawn" in text else set()))
    if problems:
        counts["disagreements"] += 1
        print(*(f"seed {seed}: {problem}" for problem in problems), text, sep="\n", flush=True)


def shortfalls(counts):
    """What too few of the programs have put to the test. A short run is held to less."""
    one_in = {"programs compared": 2, "replays": 2, "sampled outcomes": 4, "sampled replays": 4,
              "refinements": 40, "compared with sites": 20, "compared with loop": 20,
              **{f"searches with {kind}": 250 for kind in (*FAULTS, "error", "endless unmet")},
              **{f"compared under {' '.join(mode) or 'no option'}": 40 for mode in MODES},
              **{f"compared with {name}": 250 for name in Generator(0).features}}
    return [name for name, share in one_in.items() if counts[name] < counts["programs"] // share]


def check_each(programs, check_one):
    """Checks each (seed, text), prints the problems and the counts, and returns an exit status."""
    counts = Counter(disagreements=0)
    with tempfile.TemporaryDirectory() as folder:
        for seed, text in programs:
            problem = check_one(folder, text, counts)
            if problem:
                print(f"program {seed}: {problem}\n{text}", flush=True)
                counts["disagreements"] += 1
    for name, number in sorted(counts.items()):
        print(number, name)
    return 1 if counts["disagreements"] else 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("last", type=int, nargs="?", help="the last seed (default: the first)")
    parser.add_argument("--max-states", type=int, default=1500, help="of each search")
    parser.add_argument("--all-modes", action="store_true", help="try each set of options")
    parser.add_argument("--print", action="store_true", help="only print the programs")
    args = parser.parse_args()
    seeds = range(args.first, (args.first if args.last is None else args.last) + 1)
    if args.print:
        print(*(Generator(seed).program() for seed in seeds), sep="", end="")
        return
    counts = Counter(disagreements=0)
    for seed in seeds:
        check(seed, args, counts)
    for name, count in sorted(counts.items()):
        print(f"{name}: {count}")
    if shortfalls(counts):
        sys.exit(f"too few: {', '.join(shortfalls(counts))}")
    sys.exit(1 if counts["disagreements"] else 0)


if __name__ == "__main__":
    main()
