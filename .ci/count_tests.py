"""Counts the results of a test run: count_tests.py RESULTS PROJECT...

The run fails if a test failed, if a project ran no test, or if a test was skipped. The one skip that is allowed is for
want of the public data, when GRIDCV_DATA is not set.
"""
import os
import sys
from pathlib import Path
from xml.etree import ElementTree

# How Needs.PublicData begins its reason for a skip.
NO_DATA = "GRIDCV_DATA holds no"


def show(heading: str, results: list[ElementTree.Element]) -> None:
    if results:
        print(heading, *sorted(result.attrib["testName"] for result in results), sep="\n  ")


def main(folder: str, *projects: str) -> bool:
    runs = [ElementTree.parse(path) for path in Path(folder).rglob("*.trx")]
    results = [result for run in runs for result in run.iterfind(".//{*}UnitTestResult")]
    assemblies = {Path(method.attrib["codeBase"]).name for run in runs for method in run.iterfind(".//{*}TestMethod")}

    passed = [result for result in results if result.get("outcome") == "Passed"]
    skipped = [result for result in results if result.get("outcome") == "NotExecuted"]
    failed = [result for result in results if result.get("outcome") not in ("Passed", "NotExecuted")]
    excused = [] if os.environ.get("GRIDCV_DATA") else [one for one in skipped if NO_DATA in "".join(one.itertext())]
    unexcused = [result for result in skipped if result not in excused]
    empty = [project for project in projects if f"GridCV.{Path(project).name}.dll" not in assemblies]

    show("Skipped, since they need the public data (see docs/public-data.md):", excused)
    show("Skipped, which counts as a failure here:", unexcused)
    show("Failed:", failed)
    for project in empty:
        print(f"{project} ran no test, which counts as a failure.")
    failures = len(failed) + len(unexcused) + len(empty)
    print(f"{len(passed)} passed, {failures} failed")
    return failures == 0


if __name__ == "__main__":
    sys.exit(0 if main(*sys.argv[1:]) else 1)
