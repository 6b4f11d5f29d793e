"""Tables of odors with known contents, laid out and saved at random as labs do it.

`python tests/generated_tables.py 5000` prints how many are read right, asked about, or misread.
"""

import csv
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

import numpy as np
import openpyxl

from olfbulb import InputError
from olfbulb.readers.tables.odor_table import read_table

NAMES = ["pear", "clove", "mint", "amyl acetate", "2-hexanone", "(+)-carvone", "Crème", "p-cymene"]
NAMES += ["n-butanol", "2,4-decadienal", "AA1", "HXH3", "café", "ethyl butyrate", "mint oil"]
TITLES = [["Mouse 3"], ["Mouse 3", "left bulb"], ["Odor responses in May"], ["Date", "2021-03-04"]]
TITLES += [["Mouse", 207], ["Frame rate:", 30]]
# Columns that are no odors, by heading: the value for glomerulus n.
KNOWN_EXTRAS = {
    "mouse": lambda random, n: 207,
    "Area (µm²)": lambda random, n: round(random.uniform(2000, 9000), 1),
    "comment": lambda random, n: random.choice(["fine", "dim", "out of focus"]),
    "seen by": lambda random, n: random.choice(["Al", "Bo"]),
}
UNKNOWN_EXTRAS = {
    "laser": lambda random, n: 920,
    "pixels": lambda random, n: random.randint(4000, 9000),
    "F0": lambda random, n: round(random.uniform(5000, 9000), 2),
    "pear_sd": lambda random, n: round(random.random() / 5, 3),
    "SEM (mint)": lambda random, n: round(random.random() / 9, 3),
    "AP": lambda random, n: round(random.uniform(2, 4), 2),
}


@dataclass
class Case:
    odors: list
    responses: np.ndarray  # by odor and glomerulus
    positions: np.ndarray | None = None
    rows: list = field(default_factory=list)
    answers: dict = field(default_factory=dict)  # the options that say how it is laid out
    is_ordinary: bool = True  # whether it must be read with no option


def _contents(random):
    count, glomeruli = random.choice([1, 2, 3, 5, 9]), random.choice([2, 3, 4, 8, 30])
    draw = random.choice(
        [
            lambda: round(random.uniform(-0.05, 1.5), 3),
            lambda: round(random.expovariate(5), 4) * (random.random() < 0.4),
            lambda: round(random.uniform(0, 60), 1),
            lambda: random.randint(0, 4),
        ]
    )
    responses = np.array([[draw() for _ in range(glomeruli)] for _ in range(count)], float)
    responses[0, 0] = responses[0, 0] or 1
    if glomeruli > 3 and random.random() < 0.3:
        responses[random.randrange(count), random.randrange(glomeruli)] = np.nan
    ids = random.random() < 0.15
    odors = random.sample(range(100, 90_000), count) if ids else random.sample(NAMES, count)
    case = Case(odors, responses, is_ordinary=not ids and count > 1 and glomeruli > 4)
    if random.random() < 0.3:
        case.positions = np.array([random.sample(range(900), 2) for _ in range(glomeruli)]) + 0.5
    return case


def _glomeruli(random, count):
    numbers = random.choice([range(count), range(1, count + 1), range(3, 3 * count + 1, 3)])
    prefix = random.choice([None, None, "G", "roi_"])
    return [f"{prefix}{n}" if prefix else n for n in numbers]


def _extras(random, case, lines):
    """Add columns that are no odors to a header and its rows."""
    for extras in (KNOWN_EXTRAS, UNKNOWN_EXTRAS):
        for heading in random.sample(list(extras), random.choice([0, 0, 0, 1, 2])):
            at = random.randint(1, len(lines[0]))
            for n, line in enumerate(lines):
                line.insert(at, extras[heading](random, n) if n else heading)
            if extras is UNKNOWN_EXTRAS:
                case.answers.setdefault("leave_out", []).append(heading)
                case.is_ordinary = False


def _wide(random, case):
    is_turned, glomeruli = random.random() < 0.4, _glomeruli(random, case.responses.shape[1])
    corner = random.choice(["odor", "Stimulus"] if is_turned else ["glomerulus", "ROI"])
    corner = random.choice([corner, corner, "", "id"])
    lines = [[corner, *case.odors]]
    lines += [[label, *row] for label, row in zip(glomeruli, case.responses.T, strict=True)]
    if case.positions is not None:
        axes = random.choice([["x", "y"], ["X (µm)", "Y (µm)"], ["pos_x", "pos_y"]])
        for line, place in zip(lines, [axes, *case.positions.tolist()], strict=True):
            line[1:1] = place
    _extras(random, case, lines)
    case.answers |= {"odors_in": "rows" if is_turned else "columns", "labels": "both"}
    if random.random() < 0.1 and not case.answers.get("leave_out"):
        lines.append(["Mean", *(0.5 for _ in lines[0][1:])])
    case.rows = [list(line) for line in zip(*lines, strict=True)] if is_turned else lines


def _bare(random, case):
    """Lay out a matrix that lacks the glomeruli's labels, and perhaps the odors' too."""
    is_turned, has_names = random.random() < 0.5, random.random() < 0.7
    case.positions, case.is_ordinary = None, False
    case.odors = case.odors if has_names else list(range(len(case.odors)))
    case.responses = np.nan_to_num(case.responses)  # a row with only a gap is an empty one
    lines = [case.odors] * has_names + case.responses.T.tolist()
    labels = ("column" if is_turned else "row") if has_names else "none"
    case.answers |= {"odors_in": "rows" if is_turned else "columns", "labels": labels}
    case.rows = [list(line) for line in zip(*lines, strict=True)] if is_turned else lines


def _long(random, case):
    glomeruli = _glomeruli(random, case.responses.shape[1])
    header = [
        random.choice(["odor", "Stimulus", "odorant"]),
        random.choice(["glomerulus", "roi", "Subject", "unit"]),
        random.choice(["response", "dF/F", "Mean dF (a.u.)", "rate"]),
    ]
    case.is_ordinary &= header[1] != "unit"
    axes = [] if case.positions is None else ["x", "y"]
    lines = [
        [odor, label, row[n], *(case.positions[n] if axes else [])]
        for odor, row in zip(case.odors, case.responses, strict=True)
        for n, label in enumerate(glomeruli)
    ]
    header += axes
    if random.random() < 0.4:
        key = random.choice(["Reference", "mouse", "trial", "solvent", "sweep"])
        ours, other = random.choice([("air", "oil"), (1, 2)])
        lines = [[*line, ours] for line in lines] + [
            [*line[:2], round(random.random(), 2), *line[3:], other] for line in lines
        ]
        header.append(key)
        case.answers["where"], case.is_ordinary = {key: str(ours)}, False
    order = random.sample(range(len(header)), len(header))
    order = random.choice([order, sorted(order)])
    case.rows = [[line[i] for i in order] for line in [header, *lines]]


def _save(random, case, path):
    rows = case.rows
    if random.random() < 0.25:
        title = random.choice(TITLES)
        # Above a bare matrix, only a title of one cell can be told from the table.
        rows = [title if case.answers.get("labels") in (None, "both") else title[:1], [], *rows]
    if random.random() < 0.15:
        rows = [*rows, [], ["Recorded in May"]]
    if random.random() < 0.15:
        rows = [each for row in rows for each in (row, [])]
    if random.random() < 0.1:
        rows = [["", *row] for row in rows]
    if random.random() < 0.08:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([None if cell == "" or cell != cell else cell for cell in row])
        return book.save(path)
    separator, missing = random.choice(",,;\t|"), random.choice(["", "NA", "NaN"])
    mark = "," if separator != "," and random.random() < 0.4 else "."
    case.answers["decimal"] = "comma" if mark == "," else "point"

    def text(cell):
        if not isinstance(cell, float):
            return cell
        return missing if np.isnan(cell) else f"{cell:g}".replace(".", mark)

    encoding = random.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"])
    with path.open("w", encoding=encoding, newline="") as file:
        quoting = random.choice([csv.QUOTE_MINIMAL] * 4 + [csv.QUOTE_ALL])
        end = random.choice(["\n", "\r\n"])
        writer = csv.writer(file, delimiter=separator, quoting=quoting, lineterminator=end)
        writer.writerows([list(map(text, row)) for row in rows])


def write(seed, path):
    random = Random(seed)
    case = _contents(random)
    random.choice([_wide, _wide, _wide, _long, _long, _bare])(random, case)
    _save(random, case, path)
    return case


def _verdict(case, path, **options):
    try:
        table = read_table(str(path), **options)
    except InputError:
        return "asked"
    is_right = (
        table.odors == list(map(str, case.odors))
        and np.array_equal(table.responses, case.responses, equal_nan=True)
        and np.array_equal(table.positions, case.positions)
    )
    return "right" if is_right else "misread"


def outcome(seed, path):
    """Return 'right', 'right once answered', 'refused', 'needless question' or 'misread'."""
    case = write(seed, path)
    verdict = _verdict(case, path)
    if verdict != "asked":
        return verdict
    if case.is_ordinary:
        return "needless question"
    verdict = _verdict(case, path, **case.answers, keep=list(map(str, case.odors)))
    return {"right": "right once answered", "asked": "refused"}.get(verdict, verdict)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        seeds = range(int(sys.argv[1]))
        print(Counter(outcome(seed, Path(folder, "odors.xlsx")) for seed in seeds))
