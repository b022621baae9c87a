"""Writes the generated Parquet files in pyarrow/, which cover its codecs, encodings and pages."""

from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

ROWS = 1300
FOLDER = Path(__file__).parent / "pyarrow"


def table(seed: int) -> pa.Table:
    """Return columns of each flat type, with scattered nulls, runs of them, and none."""
    random = np.random.default_rng(seed)
    row = np.arange(ROWS)

    def column(values: Any, kind: pa.DataType, nulls: float) -> pa.Array:
        return pa.array(values, mask=random.random(ROWS) < nulls).cast(kind)

    def whole(low: int, high: int) -> Any:
        return random.integers(low, high, ROWS)

    odd = [np.nan, np.inf, -np.inf, -0.0, 5e-324, 0.1, 2.0]
    columns = {
        "id": column(row, pa.int64(), 0),
        "double": column(random.choice(odd, ROWS), pa.float64(), 0.1),
        "float": column(whole(-50, 50).astype("float32") / 3, pa.float32(), 0.5),
        "long": column(whole(-4, 4) * (2**61 - 1), pa.int64(), 0.01),
        "int": column(whole(-8, 8) * 2**28, pa.int32(), 0.9),
        "short": column(whole(-8, 8) * 4096, pa.int16(), 0.1),
        "byte": column(whole(-128, 128), pa.int8(), 0),
        "uint": column(whole(0, 16) * 2**28, pa.uint32(), 0.1),
        "ushort": column(whole(0, 16) * 4096, pa.uint16(), 0.1),
        "ubyte": column(whole(0, 256), pa.uint8(), 0.1),
        "flag": column(whole(0, 2) == 1, pa.bool_(), 0.2),
        "text": column([f"é{k}" * (k % 4) for k in whole(0, 60)], pa.string(), 0.1),
        "day": column(whole(-9, 9).astype("int32") * 20_000, pa.date32(), 0.1),
        "micros": column(whole(-9, 9) * (10**14 + 1), pa.timestamp("us", "UTC"), 0.1),
        "millis": column(whole(-9, 9) * (10**11 + 1), pa.timestamp("ms"), 0.1),
        "gaps": pa.array(row / 2, mask=(row // 200) % 2 == 0),
        "empty": pa.nulls(ROWS, pa.float64()),
    }
    fields = [pa.field(name, values.type, nullable=name not in ("id", "byte")) for name, values in columns.items()]
    return pa.table(columns, schema=pa.schema(fields))


def main() -> None:
    """Write one file for each way of storing the same columns."""
    whole = ["id", "long", "int", "short", "day", "micros", "millis"]
    delta = dict.fromkeys([*whole, "uint"], "DELTA_BINARY_PACKED")
    split = dict.fromkeys([*whole, "double", "float", "gaps"], "BYTE_STREAM_SPLIT")
    tiny = {"data_page_size": 64, "write_batch_size": 97}
    ways: dict[str, dict[str, Any]] = {codec: {"compression": codec} for codec in ("none", "snappy", "gzip", "lz4")}
    ways["plain"] = {"use_dictionary": False}
    ways["tiny-pages"] = {**tiny, "write_page_checksum": True, "row_group_size": 1100}
    ways["full-dictionary"] = {**tiny, "dictionary_pagesize_limit": 60}
    ways["delta"] = {"column_encoding": {**delta, "text": "DELTA_BYTE_ARRAY"}}
    ways["split"] = {"column_encoding": {**split, "text": "DELTA_LENGTH_BYTE_ARRAY"}}
    FOLDER.mkdir(exist_ok=True)
    for seed, (name, way) in enumerate(ways.items()):
        for version in ("1.0", "2.0"):
            options = {
                "compression": "zstd",
                "use_dictionary": "column_encoding" not in way,
                "data_page_version": version,
                "store_schema": False,
                **way,
            }
            path = FOLDER / f"{name}-v{version[0]}.parquet"
            pq.write_table(table(seed), path, **options)


if __name__ == "__main__":
    main()
