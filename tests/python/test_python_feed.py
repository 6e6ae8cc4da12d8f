"""A feed's cycles as a table."""

import duckdb
import pandas as pd
import pathlift
import polars as pl
import pytest

PAYMENTS = pd.DataFrame(
    {"from": [*"abbca"], "to": [*"bacab"], "t": range(5), "w": [1, 2, 3, 4.5, 5], "id": [*"vwxyz"]}
)
OPTIONS = {"time": "t", "within": 9, "directed": True}


@pytest.mark.parametrize("more", [{}, {"weight": "w", "edge_id": "id"}])
def test_a_feed_gives_the_table_of_the_listing(client, more):
    listed = pathlift.cycles(PAYMENTS, **OPTIONS, **more).to_polars()
    feed = client.watch(PAYMENTS, **OPTIONS, **more)
    assert len(listed) == 4
    for table in (duckdb.sql("from feed").pl(), feed.to_polars(), pl.from_pandas(feed.to_pandas())):
        assert table.schema == listed.schema
        assert set(table.rows()) == set(listed.rows())


def test_a_table_has_the_counts_that_are_yet_to_come(client):
    counts = list(client.watch(PAYMENTS, count=True, **OPTIONS))
    with client.watch(PAYMENTS, count=True, **OPTIONS) as feed:
        next(feed)
        assert feed.to_polars().rows() == counts[1:]
    empty = client.watch(PAYMENTS[:1], count=True, **OPTIONS).to_pandas()
    assert empty.dtypes.to_dict() == dict.fromkeys(["edge", "length", "cycles"], "int64")


def test_wide_totals_stay_exact(client):
    feed = client.watch(PAYMENTS[:2].assign(w=[10**20, 1]), weight="w", **OPTIONS)
    assert feed.to_arrow()["weight"].to_pylist() == [10**20 + 1]


def test_a_feed_that_has_failed_gives_no_table(client):
    feed = client.watch(PAYMENTS.assign(t=[1, 2, 3, 4, 0]), **OPTIONS)
    for cause in ("time is before", "has failed"):
        with pytest.raises(pathlift.Error, match=cause):
            feed.to_pandas()
