"""The processor to compile for, and whether this machine can run what was compiled for another."""

import os
import platform
import re
from functools import cache
from pathlib import Path

NATIVE = "native"
LISTING = Path("/proc/cpuinfo")
# The instructions that a compiler may use unasked, by Linux's names, and the levels that have them.
_LEVELS = {
    "x86-64-v2": "pni ssse3 sse4_1 sse4_2 popcnt",
    "x86-64-v3": "avx avx2 fma f16c bmi1 bmi2 abm movbe",
    "x86-64-v4": "avx512f avx512bw avx512cd avx512dq avx512vl",
}
_IN_NO_LEVEL = (
    "sse4a fma4 xop tbm adx gfni avx_vnni avx512er avx512ifma avx512vbmi avx512_vbmi2 avx512_vnni "
    "avx512_bitalg avx512_vpopcntdq avx512_bf16 avx512_fp16 atomics asimddp fcma sve sve2"
)
# A compiler's macro has Linux's name in capitals, but for these.
_MACROS = {"pni": "SSE3", "bmi1": "BMI", "abm": "LZCNT", "asimddp": "DOTPROD", "fcma": "COMPLEX"}


def target() -> str:
    """Return the processor that the user chose to compile for, or else NATIVE."""
    return os.environ.get("OLFBULB_TARGET", "").strip() or NATIVE


def target_flag() -> str:
    is_arm_core = platform.machine() in ("arm64", "aarch64") and not target().startswith("armv")
    return f"-{'mcpu' if is_arm_core else 'march'}={target()}"


def identity() -> list[str]:
    """Return what code compiled for this machine's own processor depends on."""
    return [platform.processor(), *_listed("model name", "flags", "Features", "CPU part")]


def name() -> str:
    return next(iter(_listed("model name")), platform.machine())


def instructions_in(macros: str) -> list[str]:
    """Return the instructions that a compiler may use, from the macros that it defines."""
    defined = re.findall(r"#define __(?:ARM_FEATURE_|(?!ARM))(\w+) 1", macros)
    plain = {macro.replace("_", "") for macro in defined}
    known = " ".join([*_LEVELS.values(), _IN_NO_LEVEL]).split()
    used = [each for each in known if _MACROS.get(each, each.upper().replace("_", "")) in plain]
    # An old kernel does not list all that a new processor has.
    return [each for each in used if target() != NATIVE or not lacking([each])]


def lacking(instructions: list[str]) -> list[str]:
    """Return those of the instructions that this machine does not have, as far as it tells."""
    here = " ".join(_listed("flags", "Features")).split()
    return [each for each in instructions if here and each not in here]


def best_level() -> str:
    """Return the highest of the general targets that this machine can run."""
    best = "armv8-a" if platform.machine() in ("arm64", "aarch64") else "x86-64"
    for level, instructions in _LEVELS.items():
        if lacking(instructions.split()):
            break
        best = level
    return best


@cache
def _listed(*keys: str) -> list[str]:
    lines = LISTING.read_text().splitlines() if LISTING.exists() else []
    entries = (line.partition(":") for line in lines)
    return sorted({value.strip() for key, _, value in entries if key.strip() in keys})
