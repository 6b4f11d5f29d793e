"""A movie of the spikes: at the somata of a line or ring, or along the dendrites of a bulb."""

import contextlib
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import imageio_ffmpeg
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from olfbulb.analysis.existing import present
from olfbulb.arrays import Floats, Ints
from olfbulb.disk import lack_of_room, staged
from olfbulb.errors import DiskFullError, InputError, SimulationError, suffix_of
from olfbulb.report.bulb import NO_SYNAPSE, along_laterals, scene_of
from olfbulb.report.style import DRIVEN, UNDRIVEN, cell_colours
from olfbulb.results import StoredRun
from olfbulb.results.reader import Triggers

FRAMES, FRAMES_PER_SECOND = 375, 25
BULB_MS = 75  # a spike crosses a dendrite in a few ms
_FADE_FRAMES = 2.5


class _Lights(NamedTuple):
    """Points that light up when their source fires."""

    places: Floats
    colours: Any
    sizes: Floats
    sources: Ints
    spike_sources: Ints
    spike_times_ms: Floats
    legend: str


def _on_ring(results: StoredRun) -> _Lights:
    cells, ring = results.cells, results.summary["circumference_um"]
    names, x = present(results), cells.x_um.to_numpy()
    order = cells.population.map(names.index).to_numpy()
    counts = np.bincount(order)[order]
    # Crowded cells stand in several rows.
    rows = cells.cell.to_numpy() % (counts // 250 + 1) / (counts // 250 + 1)
    if ring:
        band = 0.42 / max(len(names) - 1, 1)  # for each population inside the first
        radius = np.where(order == 0, 1 + 0.06 * rows, 0.88 - band * (order - 1 + 0.7 * rows))
        places = np.column_stack([np.sin(2 * np.pi * x / ring), np.cos(2 * np.pi * x / ring)])
        places *= radius[:, None] * ring / (2 * np.pi)
    else:
        places = np.column_stack([x, -order - 0.3 * rows])
    colours = cell_colours(cells)
    who, when = (results.spikes[key].to_numpy() for key in ("cell", "time_ms"))
    legend = (
        f"From the {'outside' if ring else 'top'}: {', '.join(names)} cells. Driven ones are orange"
    )
    return _Lights(
        places, colours, np.clip(8000 / counts, 8, 120), cells.cell.to_numpy(), who, when, legend
    )


def _on_dendrites(results: StoredRun) -> _Lights:
    scene, triggers = scene_of(results), Triggers(results.folder)
    points, nearest = along_laterals(scene.layout, scene.shown)
    lit = nearest != NO_SYNAPSE
    places = scene.flat(np.concatenate([points[lit], scene.layout.positions_um[scene.shown]]))
    sources = np.concatenate([triggers.of_synapse["excitatory"][nearest[lit]], scene.shown])
    is_soma = np.arange(len(places)) >= lit.sum()
    legend = (
        "Spikes in the lateral dendrites (orange) and somata (blue), from above\n"
        f"{len(scene.shown)} of the {len(scene.layout.trees):,} cells with a shape are drawn"
    )
    colours, sizes = np.where(is_soma, UNDRIVEN, DRIVEN), np.where(is_soma, 120.0, 14.0)
    return _Lights(places, colours, sizes, sources, triggers.source, triggers.time_ms, legend)


def _span(results: StoredRun, start: float | None, end: float | None) -> tuple[float, float]:
    """The movie's start and end: by default the whole run, or a bulb's last sniff that fits."""
    duration, sniffs = results.summary["duration_ms"], results.sniffs.time_ms
    longest = BULB_MS if results.summary["in_bulb"] else duration
    if start is None and end is None:
        start = max(sniffs[sniffs <= duration - longest], default=0)
    start = max(0, (end or 0) - longest) if start is None else start
    end = min(start + longest, duration) if end is None else end
    if not 0 <= start < end <= duration:
        raise InputError(f"--start and --end: should rise, and lie from 0 to {duration} ms")
    return start, end


def write_movie(
    results: StoredRun, path: Path, start: float | None, end: float | None, overwrite: bool
) -> None:
    if suffix_of(path) != ".mp4":
        raise InputError(f"--movie {path}: should end in .mp4")
    if path.exists() and not overwrite:
        raise InputError(f"{path}: is there already; choose another name, or --overwrite")
    times = np.linspace(*_span(results, start, end), FRAMES + 1)
    lights = (_on_dendrites if results.summary["in_bulb"] else _on_ring)(results)
    on_line = not (results.summary["in_bulb"] or results.summary["circumference_um"])
    inches = (8, 3.2) if on_line else (8, 8)
    canvas: Any = FigureCanvasAgg(Figure(figsize=inches, dpi=100, layout="constrained"))
    axis = canvas.figure.add_subplot(aspect="equal", xlabel="µm", ylabel="µm", title=lights.legend)
    axis.scatter(*lights.places.T, lights.sizes / 4, color="#CCCCCC", linewidths=0)
    if on_line:
        names = present(results)
        axis.set(aspect="auto", ylim=(0.3 - len(names), 1), ylabel="")
        axis.set_yticks(-np.arange(len(names)), names)
    glow = axis.scatter([], [], linewidths=0, animated=True)
    clock = axis.text(0.02, 0.98, "", transform=axis.transAxes, va="top", animated=True)
    canvas.draw()
    background, colours = canvas.copy_from_bbox(canvas.figure.bbox), to_rgba_array(lights.colours)
    last = np.full(max(lights.sources.max(), lights.spike_sources.max(initial=0)) + 1, -np.inf)
    borders = np.searchsorted(lights.spike_times_ms, times, side="right")

    def frames() -> Iterator[bytes]:
        for frame in range(1, FRAMES + 1):
            last[lights.spike_sources[borders[frame - 1] : borders[frame]]] = frame
            colours[:, 3] = np.exp((last[lights.sources] - frame) / _FADE_FRAMES)
            lit = colours[:, 3] > 0.05
            glow.set(offsets=lights.places[lit], facecolor=colours[lit], sizes=lights.sizes[lit])
            clock.set_text(f"{times[frame]:.1f} ms")
            canvas.restore_region(background)
            axis.draw_artist(glow)
            axis.draw_artist(clock)
            yield bytes(canvas.buffer_rgba())

    with staged(path.parent, overwrite) as staging:
        if fault := _encode(frames(), canvas.get_width_height(), staging / "movie.mp4"):
            if reason := lack_of_room(fault):
                raise DiskFullError(f"cannot write {path}: {reason}")
            raise SimulationError(f"ffmpeg could not write {path}: {fault.splitlines()[0][:200]}")
        (staging / "movie.mp4").rename(staging / path.name)


def _encode(frames: Iterable[bytes], size: tuple[int, int], path: Path) -> str:
    """Write the movie, and return any complaint of ffmpeg's, which imageio would not tell."""
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", "-f", "rawvideo", "-pix_fmt", "rgba"]
    command += ["-s", "{}x{}".format(*size), "-r", str(FRAMES_PER_SECOND), "-i", "-"]
    command += ["-vcodec", "libx264", "-pix_fmt", "yuv420p", "-crf", "25", path.name]
    pipe = subprocess.PIPE
    # With Python's own signals, a limit on files is an error that ffmpeg can name.
    with subprocess.Popen(
        command, cwd=path.parent, stdin=pipe, stderr=pipe, restore_signals=False
    ) as process:
        assert process.stdin
        with contextlib.suppress(BrokenPipeError):
            process.stdin.writelines(frames)
        said = process.communicate()[1].decode(errors="replace").strip()
    return said or (f"it ended with status {process.returncode}" if process.returncode else "")
