"""What the benchmarks share: the workloads, timing one run, and starting servers."""
import argparse
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
HOST = "127.0.0.1"
Command = list[str]


class Workload(NamedTuple):
    name: str
    n: int
    answer: str
    peers: list[str]
    source: Path


class Run(NamedTuple):
    seconds: float
    megabytes: float


def workloads(folder: Path = HERE) -> dict[str, Workload]:
    lines = (folder / "workloads.tsv").read_text().splitlines()[1:]
    return {name: Workload(name, int(n), answer, peers.split(),
                           folder / (source[0] if source else f"programs/{name}.tyco"))
            for name, n, answer, peers, *source in (line.split("\t") for line in lines)}


def named_workload(name: str) -> Workload:
    """One of the workloads that pass messages, or else one of those that compute."""
    return (workloads(HERE / "compute") | workloads())[name]


def parse(parser: argparse.ArgumentParser) -> argparse.Namespace:
    """Adds the common options, and acts on --bin."""
    parser.add_argument("--bin", help="folder of tyco-compile and tyco-machine (default: PATH)")
    parser.add_argument("--runs", type=int, default=5, help="timed runs (default: 5)")
    args = parser.parse_args()
    if args.runs < 1:
        parser.error("--runs must be at least 1")
    if args.bin:
        os.environ["PATH"] = os.path.abspath(args.bin) + os.pathsep + os.environ["PATH"]
    return args


def compile_source(source: Path, scratch: str, native: bool = False) -> Command:
    """Returns the command that runs it."""
    code = f"{scratch}/{source.name}.{'out' if native else 'tyb'}"
    options = ["--native"] if native else []
    try:
        subprocess.run(["tyco-compile", *options, "-o", code, str(source)], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"cannot compile {source.name}: {error}")
    return [code] if native else ["tyco-machine", code]


def compile_tyco(name: str, scratch: str) -> Command:
    return compile_source(HERE / f"programs/{name}.tyco", scratch)


def measure(command: Command, n: int, answer: str | None, limit: float = 600) -> Run:
    """Times one run. A run that outlasts the limit takes infinite time."""
    start = time.perf_counter()
    # A child of Python inherits its peak memory, so the figure is never under Python's own.
    with subprocess.Popen(["timeout", "--foreground", "-sKILL", f"{limit:.3f}", *command],
                          text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdin and child.stdout
        child.stdin.write(f"{n}\n")
        child.stdin.close()
        printed = child.stdout.read().strip()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    seconds = time.perf_counter() - start
    if seconds >= limit:
        return Run(float("inf"), 0)
    if status or answer not in (None, printed):
        sys.exit(f"{' '.join(command)}: status {child.returncode}, "
                 f"printed {printed[:80]!r}, expected {answer}")
    return Run(seconds, usage.ru_maxrss / 1024)


def net(command: Command, n: int, answer: str, limit: float = 600) -> Run:
    """Times one run, less the time of starting up. The limit is on what remains."""
    start_up = measure(command, 1, None).seconds
    run = measure(command, n, answer, limit + start_up)
    return Run(max(run.seconds - start_up, 1e-4), run.megabytes)


def free_port() -> int:
    with socket.create_server((HOST, 0)) as probe:
        port: int = probe.getsockname()[1]
    return port


def kill_group(child: "subprocess.Popen[str]") -> None:
    if child.returncode is None:
        with suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)


def start(stack: ExitStack, command: Command, quiet: bool = False) -> "subprocess.Popen[str]":
    """It is killed with the stack, and so is all that it has started."""
    child = stack.enter_context(
        subprocess.Popen(command, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                         stderr=subprocess.DEVNULL if quiet else None, start_new_session=True))
    stack.callback(kill_group, child)
    return child


def start_server(stack: ExitStack, command: Command) -> int:
    """Returns its process id, once it is ready."""
    server = start(stack, command)
    assert server.stdout
    if server.stdout.readline() != "ready\n":
        sys.exit(f"{' '.join(command)} did not start")
    return server.pid
