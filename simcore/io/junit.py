"""A check's verdicts as JUnit XML, which CI servers display."""

import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from simcore.results.model import Result

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def junit_xml(result: Result) -> bytes:
    """A test suite for each check and a test case for each verdict. What could not be judged is an error."""
    verdicts = result.summary["verdicts"]
    by_check: dict[str, list[dict[str, Any]]] = {}
    for verdict in verdicts:
        by_check.setdefault(verdict["check"], []).append(verdict)
    root = Element("testsuites", _counted(result.case.name, verdicts))
    for check, members in by_check.items():
        suite = SubElement(root, "testsuite", _counted(check, members))
        for verdict in members:
            name = " ".join(filter(None, (verdict["reference"], verdict["formula"], verdict["quantity"])))
            case = SubElement(suite, "testcase", classname=_text(check), name=_text(name))
            if kind := _kind(verdict):
                SubElement(case, kind, message=_text(verdict["reason"])).text = _text(verdict["reason"])
            if verdict["error"] is not None:
                values = f"{verdict['value']:.6g} against {verdict['reference_value']:.6g} {verdict['unit']}".strip()
                SubElement(case, "system-out").text = _text(f"{verdict['outcome']}: {values}, {verdict['error']:+.2%}")
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True)


def junit_file(result: Result) -> dict[str, bytes]:
    return {"junit.xml": junit_xml(result)}


def _kind(verdict: dict[str, Any]) -> str | None:
    return None if verdict["outcome"] != "failed" else "error" if verdict["error"] is None else "failure"


def _counted(name: str, verdicts: list[dict[str, Any]]) -> dict[str, str]:
    kinds = [_kind(verdict) for verdict in verdicts]
    counts = {"tests": len(kinds), "failures": kinds.count("failure"), "errors": kinds.count("error"), "skipped": 0}
    return {"name": _text(name)} | {key: str(count) for key, count in counts.items()}


def _text(text: str) -> str:
    return _NOT_XML.sub(" ", text)
