"""Saves small files that declare their values, stack channels, nest deeply, are packed, or are not supported.

Usage: write_cases.py FOLDER. Writes FOLDER/cases.json: each file's options, and its right frames or its refusal.
"""
import json

from array_cases import declared, fuzz_seeds, links, nested
from cases import CASES, OUT
from container_cases import archives, unsupported
from image_cases import pictures, stacks

for write in [declared, stacks, pictures, nested, links, archives, unsupported, fuzz_seeds]:
    write()
(OUT / "cases.json").write_text(json.dumps(CASES))
