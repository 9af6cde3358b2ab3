"""Print how many test cases the latest "meson test" in a build folder passed, failed and skipped."""

import json
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def outcome(case: ElementTree.Element) -> str:
    if case.find("failure") is not None or case.find("error") is not None:
        return "failed"
    return "skipped" if case.find("skipped") is not None else "passed"


def count_program(report: Path, succeeded: bool) -> Counter[str]:
    """A program that crashes or leaks may report no failure, or nothing at all."""
    counts: Counter[str] = Counter()
    if report.exists():
        counts.update(outcome(case) for case in ElementTree.parse(report).iter("testcase"))
    elif succeeded:
        counts["passed"] = 1
    if not succeeded:
        counts["failed"] = max(counts["failed"], 1)
    return counts


def main(build: Path) -> None:
    log = build / "meson-logs/testlog.json"
    counts: Counter[str] = Counter() if log.exists() else Counter(failed=1)
    for line in log.read_text().splitlines() if log.exists() else []:
        run = json.loads(line)
        name = run["name"].split(" / ")[-1].split(":")[-1]
        counts += count_program(build / f"{name}.xml", run["result"] == "OK")
    print(f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
