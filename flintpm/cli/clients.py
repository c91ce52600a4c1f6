"""The other end of the clients for gp, Maxima and Octave: batch mode on two named pipes.

A request is a line with a JSON list of strings: the operation, and its arguments as the host prints them.
A reply is a line with the host's own list of a truth value, the result or a message, and the warnings.
"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

from flintpm import plugins
from flintpm.cli.native import HOSTS
from flintpm.cli.operations import FLAG_OPTIONS, INTEGER_OPTIONS, OPERATIONS
from flintpm.cli.worker import Resources, Worker
from flintpm.errors import InputError
from flintpm.formats.dialects import IS_SAFE

_SECONDS_TO_CONNECT = 60


class Client(NamedTuple):
    file: str
    system: str
    # What the host means by names that have two readings.
    names: dict[str, object]


CLIENTS = {
    "gp": Client("flintpm.gp", "pari", {"imaginary": "I", "symbols": ["i", "j"]}),
    "maxima": Client("flintpm.mac", "maxima", {"symbols": ["I", "i", "j", "e", "E"]}),
    "octave": Client("flintpm.m", "octave", {}),
}


def client_path(host: str) -> Path:
    return Path(plugins.__file__).with_name("clients") / CLIENTS[host].file


def connect(host: str) -> str:
    """Start a server, and return the folder of its pipes. It ends when the host closes them."""
    if not hasattr(os, "mkfifo"):
        raise InputError("the clients need named pipes, which this platform lacks")
    folder, nowhere = tempfile.mkdtemp(prefix="flintpm-"), subprocess.DEVNULL
    for name in ("requests", "replies"):
        os.mkfifo(os.path.join(folder, name), 0o600)
    # -P keeps the modules of the host's working folder from standing in for ours.
    command = [sys.executable, "-P", "-m", __name__, host, folder]
    subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere)
    return folder


def _request(line: bytes, client: Client) -> dict[str, Any]:
    """Arguments fill the operation's parameters in order, or by name as in ``var=x``."""
    name, *words = json.loads(line.decode(errors="replace"), strict=False) or [""]
    request: dict[str, Any] = {"op": name, "to": client.system, "native": True, **client.names}
    if (operation := OPERATIONS.get(name.replace("-", "_"))) is None:
        return request
    places, keys = (
        iter(operation.parameters),
        {*operation.parameters, "check", "digits", "imaginary", "symbols", "rationalize"},
    )
    for word in words:
        key, equals, text = (part.strip() for part in word.partition("="))
        if not (equals and key in keys):
            key, text = next(places, ""), word
        if not key:
            raise InputError(f"{name} takes at most these arguments: {', '.join(operation.parameters)}")
        request[key] = text.strip('"') if equals and key in keys else text
        if key in INTEGER_OPTIONS and re.fullmatch(r"-?[0-9]{1,30}", text):
            request[key] = int(text)
        elif key in (*FLAG_OPTIONS, "check", "rationalize"):
            request[key] = {"1": True, "true": True, "0": False, "false": False}.get(text, text)
    return request


def _reply(line: bytes, client: Client, worker: Worker) -> str:
    try:
        reply = worker.ask(json.dumps(_request(line, client)), None)
    except ValueError as error:
        reply = {"error": {"message": str(error)}}
    if failed := reply.get("check", {}).get("failed"):
        reply["error"] = {"message": f"the check fails: {failed}"}
    host, is_ok = HOSTS[client.system], "error" not in reply

    def quoted(message: str) -> str:
        """Not every Lisp reads Unicode."""
        return host.quoted(message.replace("×", "x").encode("ascii", "replace").decode())

    value = reply["result"] if is_ok else quoted(reply["error"]["message"])
    text = host.listed([host.truth[is_ok], value, host.listed(list(map(quoted, reply.get("warnings", []))))])
    if client.system == "pari" and is_ok:
        # gp would put its variables' values in the place of our symbols.
        names = sorted(filter(IS_SAFE["pari"], {*re.findall(r"\b[A-Za-z]\w*", re.sub(r'".*?"', "", value))}))
        text = "".join(f"my({name} = '{name}); " for name in names) + text
    return text + "\n" * (1 + (client.system == "octave"))


def serve(host: str, folder: Path) -> None:
    worker = Worker(Resources(progress=False))
    # Ctrl-C in the host reaches this process too, and stops only the request.
    signal.signal(signal.SIGINT, lambda *_: worker.interrupt())
    signal.signal(signal.SIGALRM, lambda *_: sys.exit("the host did not connect"))
    signal.alarm(_SECONDS_TO_CONNECT)
    try:
        # GCL first opens a file for reading, to see that it exists. On a pipe that waits for a writer.
        with (folder / "requests").open("r+b", buffering=0):
            requests, replies = (
                (folder / "requests").open("rb"),
                (folder / "replies").open("w", encoding="utf-8"),
            )
    finally:
        shutil.rmtree(folder)
    signal.alarm(0)
    with suppress(BrokenPipeError), closing(worker), requests, replies:
        for line in requests:
            print(_reply(line, CLIENTS[host], worker), end="", file=replies, flush=True)


if __name__ == "__main__":
    serve(sys.argv[1], Path(sys.argv[2]))
