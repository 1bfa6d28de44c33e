"""Saves one table with pyarrow, in the forms of Parquet that DuckDB does not write.

Usage: write_parquet_fixtures.py FOLDER. Debian has no pyarrow, so the files are kept in Fixtures/parquet.
ParquetPageTests has the same values.
"""
import sys
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

OUT = Path(sys.argv[1])
ROWS = range(150)
TABLE = pa.table({
    "unit": [f"Kühler-{11 + i // 50}-A" for i in ROWS],
    "time": [datetime(2024, 1, 31) + timedelta(hours=i % 50) for i in ROWS],
    "temp": [None if i % 7 == 3 else 60.5 + i for i in ROWS],
    "rpm": pa.array([-2 ** 31 if i == 7 else 1000 + 3 * i for i in ROWS], pa.int32()),
    "on": [None if i % 11 == 5 else i % 20 < 13 for i in ROWS],
    "half": np.array([i / 4 for i in ROWS], "f2"),
    "cost": pa.array([Decimal(i - 75) / 4 for i in ROWS], pa.decimal128(20, 2)),
})
SMALL_PAGES = {"data_page_size": 64, "write_batch_size": 40, "write_statistics": False, "store_schema": False}
DELTAS = {"unit": "DELTA_BYTE_ARRAY", "cost": "DELTA_BYTE_ARRAY", "time": "DELTA_BINARY_PACKED",
          "rpm": "DELTA_BINARY_PACKED"}
STREAMS = {name: "BYTE_STREAM_SPLIT" for name in ["time", "temp", "rpm", "half", "cost"]}

for name, settings in {
    "checksums": {"write_page_checksum": True, "compression": "none", "use_dictionary": ["unit"]},
    "deltas": {"use_dictionary": False, "column_encoding": DELTAS, "data_page_version": "2.0", "compression": "gzip"},
    "streams": {"use_dictionary": False, "column_encoding": STREAMS, "data_page_version": "2.0", "compression": "lz4"},
    "spark": {"use_deprecated_int96_timestamps": True, "row_group_size": 100, "dictionary_pagesize_limit": 200},
}.items():
    pq.write_table(TABLE, OUT / f"{name}.parquet", **SMALL_PAGES, **settings)
