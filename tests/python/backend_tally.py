"""A plugin for NetworkX's own tests, which writes down how each one used the backend."""

import json
import logging
import os

import pytest
from pathlift_networkx import FUNCTIONS, backend

uses = {}


@pytest.fixture(autouse=True)
def _watch(request, monkeypatch, caplog):
    seen, submit = set(), backend._submit
    monkeypatch.setattr(backend, "_submit", lambda *a, **k: seen.add("server") or submit(*a, **k))
    caplog.set_level(logging.DEBUG, "networkx.utils.backends")
    yield
    for record in caplog.get_records("call"):
        if any(name in FUNCTIONS for name in record.args if isinstance(name, str)):
            seen.add("backend" if record.msg.startswith("Using backend") else "declined")
    uses[request.node.nodeid] = sorted(seen)


def pytest_sessionfinish():
    with open(os.environ["BACKEND_TALLY"], "w") as file:
        json.dump(uses, file)
