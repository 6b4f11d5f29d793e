"""The processor time and the memory that a container or a batch job leaves us, by its cgroup."""

from collections.abc import Iterator
from pathlib import Path

MEMBERSHIP, HIERARCHY = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# The limit, the use, and the prefix in memory.stat: in version 2 of cgroups, and in version 1.
_MEMORY_FILES = (
    ("memory.max", "memory.current", ""),
    ("memory.high", "memory.current", ""),  # above it, the kernel slows a job to a crawl
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)


def cpu_quota() -> float | None:
    """How many cores' worth of time we may use, or None without a limit."""
    quotas = []
    for group in _groups("cpu"):
        words = _words(group / "cpu.max")
        words = words or _words(group / "cpu.cfs_quota_us") + _words(group / "cpu.cfs_period_us")
        if len(words) == 2 and words[0].isdigit():  # no limit is "max", or -1
            quotas.append(int(words[0]) / int(words[1]))
    return min(quotas, default=None)


def memory_left_bytes() -> int | None:
    """What is not yet used of the tightest limit, or None without one."""
    left = []
    for group in _groups("memory"):
        for limit_file, use_file, prefix in _MEMORY_FILES:
            limit, used = _number(group / limit_file), _number(group / use_file) or 0
            if limit is not None:
                left.append(max(0, limit - max(0, used - _cached_bytes(group, prefix))))
    return min(left, default=None)


def _cached_bytes(group: Path, prefix: str) -> int:
    """The cache of files, which counts as used but gives way when memory is needed."""
    words = _words(group / "memory.stat")
    statistics = dict(zip(words[::2], words[1::2], strict=False))
    return sum(int(statistics.get(prefix + key, 0)) for key in ("active_file", "inactive_file"))


def _groups(controller: str) -> Iterator[Path]:
    """The folders of our group and of all above it, as each can set a limit."""
    for line in _text(MEMBERSHIP).splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or controller in controllers.split(","):  # version 2 names none
            for level in (Path(group), *Path(group).parents):
                yield HIERARCHY.joinpath(controllers, *level.parts[1:])


def _number(file: Path) -> int | None:
    text = _text(file).strip()
    return int(text) if text.isdigit() else None


def _words(file: Path) -> list[str]:
    return _text(file).split()


def _text(file: Path) -> str:
    try:
        return file.read_text()
    except OSError:
        return ""
