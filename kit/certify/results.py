"""What a check comes to, as terminal lines and as JUnit XML."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from mockpit.kit.cli.output import printable


class Outcome(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    NOT_EXERCISED = "not exercised"


@dataclass(frozen=True, slots=True)
class Result:
    check: str
    outcome: Outcome
    detail: str
    evidence: Sequence[str] = ()
    """The offending messages."""
    seconds: float = 0.0


def row(check: str, outcome: str, detail: str) -> str:
    return printable(f"{check:13} {outcome:14} {detail}")


def lines(result: Result) -> list[str]:
    evidence = (f"    {printable(each)}" for each in result.evidence)
    return [row(result.check, result.outcome, result.detail), *evidence]


def tally(results: Sequence[Result]) -> str:
    counts = Counter(result.outcome for result in results)
    return ", ".join(f"{counts[outcome]} {outcome}" for outcome in Outcome)


def junit(name: str, results: Sequence[Result], strict: bool) -> str:
    """A check that was not exercised is skipped, or if `strict` a failure."""
    root = Element("testsuites")
    suite = SubElement(root, "testsuite", name=name, tests=str(len(results)), errors="0")
    for result in results:
        seconds = f"{result.seconds:.3f}"
        case = SubElement(suite, "testcase", classname=name, name=result.check, time=seconds)
        if result.outcome is not Outcome.PASSED:
            tag = "failure" if counts_against(result, strict) else "skipped"
            element = SubElement(case, tag, message=printable(result.detail))
            element.text = "\n".join(map(printable, result.evidence))
    suite.set("failures", str(len(suite.findall("*/failure"))))
    suite.set("skipped", str(len(suite.findall("*/skipped"))))
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'


def counts_against(result: Result, strict: bool) -> bool:
    return result.outcome is not Outcome.PASSED if strict else result.outcome is Outcome.FAILED
