"""Saves files that state their own structure, with pandas, xarray, netCDF4, h5py and tifffile.

Usage: write_structures.py FOLDER. Writes FOLDER/cases.json: each file's options, and its right frames or its refusal.
"""
import json
import warnings

from array_structures import dimensions, ordinary, ranges, series
from structures import CASES, OUT
from table_structures import pandas_tables, records

warnings.simplefilter("ignore")
for write in [pandas_tables, records, dimensions, ranges, ordinary, series]:
    write()
(OUT / "cases.json").write_text(json.dumps(CASES))
