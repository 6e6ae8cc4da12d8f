"""Pathlift as a backend of NetworkX.

Every `import networkx` loads this file, so it imports nothing. That is also why it stands outside
the package `pathlift`, which imports gRPC.
"""

FUNCTIONS = (
    "all_shortest_paths",
    "all_simple_edge_paths",
    "all_simple_paths",
    "chordless_cycles",
    "edge_disjoint_paths",
    "node_disjoint_paths",
    "shortest_simple_paths",
    "simple_cycles",
)


def get_info() -> dict[str, object]:
    return {
        "backend_name": "pathlift",
        "project": "pathlift",
        "package": "pathlift_networkx",
        "short_summary": "Lists paths and cycles in a C++ server, in an order of its own.",
        "functions": {name: {} for name in FUNCTIONS},
    }
