"""A validation's report.json."""

from typing import Any


def up_to_date(report: dict[str, Any]) -> dict[str, Any]:
    """Return the report in today's format."""
    if report["format_version"] > 1:
        return report
    added = {"topic": None, "revised": None, "key_figure": False}
    claims = [added | claim for claim in report["claims"]]
    return report | {"format_version": 2, "opening": {}, "measurements": [], "claims": claims}
