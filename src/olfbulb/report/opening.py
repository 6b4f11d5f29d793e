"""The table and the sentences that open a validation's report. They follow from its verdicts."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

PASS, FAIL, NOT_RUN = VERDICTS = ("pass", "fail", "not run")
HOLDS, FAILS, WAITS = COLUMNS = ("Holds", "Does not hold", "Not run")

Entry = dict[str, Any]  # a claim or a measurement, as report.json has it
Totals = Mapping[tuple[str, str | None], int]  # how many claims there are, by group and topic
# By group, and by the heading of a column: the topics that stand there.
Overview = dict[str, dict[str, list[str]]]


class _Topic(NamedTuple):
    name: str
    claims: list[Entry]
    size: int  # how many claims it has, whether or not they are in this report

    def having(self, verdict: str) -> int:
        return sum(claim["verdict"] == verdict for claim in self.claims)

    @property
    def has_caveat(self) -> bool:
        return any("caveat" in claim for claim in self.claims)


def _topics(claims: Sequence[Entry], totals: Totals) -> dict[str, list[_Topic]]:
    """Return the topics of `claims` by group."""
    members: dict[tuple[str, str], list[Entry]] = {}
    for claim in claims:
        members.setdefault((claim["group"], claim["topic"]), []).append(claim)
    groups: dict[str, list[_Topic]] = {}
    for (group, name), own in members.items():
        topic = _Topic(name or "its claims", own, totals.get((group, name), len(own)))
        groups.setdefault(group, []).append(topic)
    return groups


def overview(claims: Sequence[Entry], totals: Totals) -> Overview:
    """Return each group's topics by column. One claim that fails puts its topic under `FAILS`."""
    rows: Overview = {}
    for group, topics in _topics(claims, totals).items():
        for topic in topics:
            columns = {FAILS: FAIL, HOLDS: PASS, WAITS: NOT_RUN}
            column = next(name for name, verdict in columns.items() if topic.having(verdict))
            count = topic.having(columns[column])
            told = topic.name + ("†" if column == HOLDS and topic.has_caveat else "")
            if count < topic.size:
                told += f" ({count} of {topic.size})"
            rows.setdefault(group, {}).setdefault(column, []).append(told)
    return rows


def opening(
    claims: Sequence[Entry], totals: Totals, introductions: Mapping[str, str]
) -> dict[str, list[str]]:
    """Return for each group that has any of `claims` what its model is, and what it reproduces."""
    return {
        group: [introductions[group], *_findings(topics)]
        for group, topics in _topics(claims, totals).items()
    }


def _findings(topics: list[_Topic]) -> list[str]:
    whole, so_far, waiting, failures = [], [], [], []
    for topic in topics:
        passed, limit = topic.having(PASS), ", with a caveat" if topic.has_caveat else ""
        if topic.having(FAIL):
            failures.append(_failure(topic))
        elif passed == topic.size:
            whole.append(topic.name + limit)
        elif passed:
            so_far.append(f"{topic.name} ({passed} of {topic.size} claims){limit}")
        else:
            waiting.append(topic.name + _earlier(topic.claims))
    sentences = [f"The model reproduces {_listed(whole)}."] if whole else []
    if so_far:
        sentences.append(f"As far as they are judged, the model reproduces {_listed(so_far)}.")
    sentences += failures
    if waiting:
        sentences.append(f"Not yet judged at the paper's size: {_listed(waiting)}.")
    return sentences


def _failure(topic: _Topic) -> str:
    failed = topic.having(FAIL)
    if failed == topic.size:
        sentence = f"The model does not reproduce {topic.name}"
    else:
        verb = "fails" if failed == 1 else "fail"
        sentence = f"Of the {topic.size} claims about {topic.name}, {failed} {verb}"
    causes = [claim["cause"]["brief"] for claim in topic.claims if "cause" in claim]
    known = [f"because {brief}" for brief in dict.fromkeys(causes) if brief]
    if "" in causes:
        known.append("for a reason that we have not found")
    if known:
        sentence += ", " + ", and ".join(known)
    if unjudged := topic.size - topic.having(PASS) - failed:
        sentence += f"; {unjudged} {'is' if unjudged == 1 else 'are'} not judged here"
    return sentence + "."


def _earlier(claims: list[Entry]) -> str:
    verdicts = [
        claim["earlier"][0]["verdict"]
        for claim in claims
        if claim["verdict"] == NOT_RUN and claim.get("earlier")
    ]
    return f" (earlier, {verdicts.count(PASS)} of {len(verdicts)} passed)" if verdicts else ""


def _listed(phrases: list[str]) -> str:
    if len(phrases) == 1:
        return phrases[0]
    return "; ".join(phrases[:-1]) + f"; and {phrases[-1]}"
