"""Calls a server without the command line, and reads what it tells its operator."""

import json
import re
import urllib.request

import grpc
from programs import PATIENCE, ROOT, wait_until

PROTO = (ROOT / "proto" / "pathlift" / "v1" / "pathlift.proto").read_text()
METHODS = re.findall(r"^  rpc (\w+)", PROTO, re.MULTILINE)
SERVICE = "/pathlift.v1.PathliftService/"
HEALTH = "/grpc.health.v1.Health/"
SERVING, NOT_SERVING = b"\x08\x01", b"\x08\x02"


def field(number, content):
    """A protocol buffer's field that holds bytes or a message."""
    size, varint = len(content), b""
    while size >= 128:
        size, varint = size >> 7, varint + bytes([size & 127 | 128])
    return bytes([number << 3 | 2]) + varint + bytes([size]) + content


def connect(address, credentials=None):
    options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
    if credentials is None:
        return grpc.insecure_channel(address, options)
    return grpc.secure_channel(address, credentials, options)


def call(channel, method, requests=(b"",), **options):
    """Starts an RPC of any type, on messages that are given as bytes."""
    return channel.stream_stream(method)(iter(requests), timeout=PATIENCE, **options)


def ending(answers):
    """Reads a call to its end, and returns the name of its status code."""
    try:
        for _ in answers:
            pass
    except grpc.RpcError as error:
        return error.code().name
    return "OK"


class Watched:
    """A server process with metrics, and with its log as JSON in a file."""

    def __init__(self, serve, log, *flags, **options):
        self.log = log
        with log.open("w") as file:
            watch = ["--log-format", "json", "--metrics-listen", "127.0.0.1:0"]
            self.process = serve(*watch, *flags, stderr=file, **options)
        self.address, self.pid = self.process.address, self.process.pid
        assert self.address, log.read_text()
        self.url = re.search(r"http://\S+/metrics", log.read_text())[0]

    def calls(self, method):
        lines = self.log.read_text().split("\n")[:-1]
        return [line for line in map(json.loads, lines) if line.get("method") == method]

    def metrics(self):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(self.url, timeout=PATIENCE) as page:
            lines = page.read().decode().splitlines()
        samples = (line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
        return {name: float(value) for name, value in samples}

    def wait_for(self, metric, value):
        wait_until(lambda: self.metrics()[metric] == value)
