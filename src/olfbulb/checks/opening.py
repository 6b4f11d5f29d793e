"""The sentences with which a report opens. They are built from its verdicts, and so stay true."""

from collections import Counter
from collections.abc import Sequence

from olfbulb.checks.claims import all_claims, introductions
from olfbulb.checks.entries import FAIL, NOT_RUN, PASS, Entry


def opening(claims: Sequence[Entry]) -> dict[str, list[str]]:
    """For each group that has any of `claims`: what its model is, and what it reproduces."""
    totals = Counter((claim.group, claim.topic) for claim in all_claims() if claim.expect)
    groups: dict[str, dict[str, list[Entry]]] = {}
    for claim in claims:
        groups.setdefault(claim["group"], {}).setdefault(claim["topic"], []).append(claim)
    sentences = {}
    for group, topics in groups.items():
        sizes = {topic: totals[group, topic] for topic in topics}
        sentences[group] = [introductions()[group], *_findings(topics, sizes)]
    return sentences


def _findings(topics: dict[str, list[Entry]], sizes: dict[str, int]) -> list[str]:
    """`sizes` are how many claims each topic has, whether or not they are in this report."""
    whole, so_far, waiting, failures = [], [], [], []
    for topic, claims in topics.items():
        count, size = Counter(claim["verdict"] for claim in claims), sizes[topic]
        if count[FAIL]:
            failures.append(_failure(topic, claims, size))
        elif count[PASS] == size:
            whole.append(topic)
        elif count[PASS]:
            so_far.append(f"{topic} ({count[PASS]} of {size} claims)")
        else:
            waiting.append(topic + _earlier(claims))
    sentences = [f"The model reproduces {_listed(whole)}."] if whole else []
    if so_far:
        sentences.append(f"As far as they are judged, the model reproduces {_listed(so_far)}.")
    sentences += failures
    if waiting:
        sentences.append(f"Not yet judged at the paper's size: {_listed(waiting)}.")
    return sentences


def _failure(topic: str, claims: list[Entry], size: int) -> str:
    count = Counter(claim["verdict"] for claim in claims)
    if count[FAIL] == size:
        sentence = f"The model does not reproduce {topic}"
    else:
        verb = "fails" if count[FAIL] == 1 else "fail"
        sentence = f"Of the {size} claims about {topic}, {count[FAIL]} {verb}"
    causes = [claim["cause"]["brief"] for claim in claims if "cause" in claim]
    known = [f"because {brief}" for brief in dict.fromkeys(causes) if brief]
    if "" in causes:
        known.append("for a reason that we have not found")
    if known:
        sentence += ", " + ", and ".join(known)
    if unjudged := size - count[PASS] - count[FAIL]:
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
