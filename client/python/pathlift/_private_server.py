"""A server process that ends with its owner."""

import contextlib
import os
import shutil
import socket
import subprocess
import weakref

from pathlift._errors import Unavailable


class PrivateServer:
    """Runs until `stop` is called, the object is dropped, or this process ends in any way."""

    def __init__(self, program: str) -> None:
        # The wheel with everything has the programs inside the package.
        own = os.path.join(os.path.dirname(__file__), "bin")
        found = shutil.which(program, path=own) or shutil.which(program)
        if found is None:
            raise Unavailable(
                f"cannot find the program {program}: install it, "
                "or name a running server in Client(ADDRESS) or PATHLIFT_SERVER"
            )
        lifeline, theirs = socket.socketpair()
        with theirs:
            end = theirs.fileno()
            # In its own session, the server survives a Ctrl-C that the owner handles.
            process = subprocess.Popen(
                [found, "--private"], stdin=end, stdout=end, start_new_session=True
            )
        self.poll = process.poll
        self.stop = weakref.finalize(self, _stop, process, lifeline, os.getpid())
        with lifeline.makefile("rb") as lines:
            self.address = os.fsdecode(lines.readline().rstrip(b"\n"))
        if not self.address.startswith("unix:"):
            self.stop()
            raise Unavailable(f"{found} ended before it listened")


def _stop(process: "subprocess.Popen[bytes]", lifeline: socket.socket, owner: int) -> None:
    with lifeline:
        if os.getpid() != owner:
            return
        # Unlike close, shutdown also ends the copies that forked processes hold.
        with contextlib.suppress(OSError):
            lifeline.shutdown(socket.SHUT_RDWR)
    process.wait()
