"""The channels of a client."""

import os
from dataclasses import dataclass

from pathlift import _aside
from pathlift._access import Access
from pathlift._private_server import PrivateServer


@dataclass(frozen=True)
class Settings:
    """All that another process needs to connect alike. Without addresses it starts `program`."""

    addresses: tuple[str, ...]
    program: str
    access: Access
    reconnect_for: float
    wait: bool
    busy_for: float | None = None


class Connection:
    """Channels to servers that can stand in for each other. Safe to share between threads."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.private = None if settings.addresses else PrivateServer(settings.program)
        self.addresses = (self.private.address,) if self.private else settings.addresses
        self.channels = [settings.access.open(address) for address in self.addresses]
        self.preferred = 0  # The server that answered last.
        self.reached = False
        self.closed = False
        self.process = os.getpid()

    @property
    def usable(self) -> bool:
        return not self.closed and (self.private is None or self.private.poll() is None)

    def close(self) -> None:
        self.closed = True
        for channel in self.channels:
            _aside.run(channel.close)
        if self.private:
            self.private.stop()
