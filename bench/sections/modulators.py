"""The modulators found, against the smallest possible."""

import json

from harness import Context, duration, pathlift, print_table

# Each kernel's column of INDEX.tsv, with the size of its smallest modulator.
COLUMNS = {"vertex-cover": "vertex_cover", "clique": "n_minus_max_clique"}


def run(context: Context) -> None:
    rows = []
    for entry in context.table("INDEX.tsv"):
        name = entry["name"]
        smallest, kernel = min((int(entry[column]), kernel) for kernel, column in COLUMNS.items())
        output, _ = pathlift("kernel", context.graph(name), "-k", 5, "--kernel", kernel, "--json")
        result = json.loads(output)
        found = result["modulator_size"]
        context.expect(f"{name}: a modulator below the smallest", found < smallest, False)
        rows.append(
            [name, kernel, f"{found:,}", f"{smallest:,}", f"{found / smallest - 1:.1%}"]
            + [duration(result["build_ms"] / 1000)]
        )
    print_table(["graph", "kernel", "found", "smallest", "excess", "kernel's time"], rows)
