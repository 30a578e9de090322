"""Lay the cells and the spectrogram out as a matplotlib figure."""

import io
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from pyoca.engine.view import Axis
from pyoca.jit import Array
from pyoca.pictures.picture_data import MOST_NAMES, MOST_SWEEPS, PITCH_EDGES, PictureData

_SILENCE_DB = -120
_FREQUENCY_ROWS = 320
_GRID_SIDE = 256
_MEL_TICKS = (0, 250, 500, 1_000, 2_000, 4_000, 8_000, 16_000, 32_000)
_MEL_KNEE = 700
_WARPS: dict[str, tuple[Any, Any]] = {
    "linear": (np.positive, np.positive),
    "log": (np.log, np.exp),
    "mel": (lambda hz: np.log1p(hz / _MEL_KNEE), lambda mel: np.expm1(mel) * _MEL_KNEE),
}


class _NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """Jupyter shows an ordinary figure only once pyplot has been used."""
        png = io.BytesIO()
        self.savefig(png, format="png")
        return png.getvalue()


def _paint(axes: Axes, times: Array, end: float, edges: Array, values: Array, **style: Any) -> Any:
    times = np.append(times, max(end, times[-1]))
    return axes.pcolormesh(times, edges, values, rasterized=True, **style)


def _label_frequencies(axes: Axes, axis: Axis, label: str) -> None:
    if axis.spacing == "log":
        axes.set_yscale("log")
        if axis.high > 4 * axis.low:
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        else:
            axes.yaxis.set_major_locator(MaxNLocator(6))
    elif axis.spacing == "mel":
        axes.set_yscale("function", functions=_WARPS["mel"])
        axes.set_yticks(_MEL_TICKS)
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda hz, _: f"{hz:g}"))
    axes.set(ylim=(axis.low, axis.high), ylabel=label)


def _draw_cells(axes: Axes, data: PictureData, axis: Axis, end: float) -> None:
    axes.set_facecolor("black")
    look = data.look
    if data.cells is not None:
        times, levels = data.cells.read()
        edges = np.linspace(0, data.width, len(levels) + 1) - 0.5
        top = levels.max() or 1.0
        if look.white_percentile and levels.any():
            levels = np.sqrt(levels)  # The faint ones are heard too.
            top = np.percentile(levels[levels > 0], look.white_percentile)
        if not look.holds and len(times) > 1:
            end = min(end, 2 * times[-1] - times[-2])
        edges = PITCH_EDGES if look.by_pitch else edges
        _paint(axes, times, end, edges, levels, cmap="bone", vmin=0, vmax=top)
    for start in data.sweeps[1:] if len(data.sweeps) <= MOST_SWEEPS else ():
        axes.axvline(start, color="tab:orange", linewidth=0.6)
    if data.width <= MOST_NAMES and any(data.names):
        names = [name or (str(row) if look.names else "") for row, name in enumerate(data.names)]
        axes.set_yticks(range(data.width), names)
        axes.set_ylabel(look.label)
    elif look.by_pitch:
        _label_frequencies(axes, axis, look.label)
    else:
        axes.set_ylabel(look.label)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))


def _draw_spectrogram(axes: Axes, bar: Axes, data: PictureData, axis: Axis, end: float) -> None:
    axes.set_facecolor("black")
    data.spectrogram.finish()
    times, power = data.spectrogram.history.read()
    if not len(times):
        times, power = np.zeros(1), np.zeros((len(power), 1))
    warp, unwarp = _WARPS[axis.spacing]
    edges = unwarp(np.linspace(warp(axis.low), warp(axis.high), _FREQUENCY_ROWS + 1))
    # Each row shows the strongest of its bins, so that no partial falls between two.
    reach = 2 ** (data.look.semitones / 24)
    spans = np.stack([edges[:-1] / reach, edges[1:] * reach], 1) / data.spectrogram.frequencies[1]
    bins = np.rint(spans).astype(int).clip(0, len(power) - 1)
    rows = np.array([power[first : max(stop, first + 1)].max(axis=0) for first, stop in bins])
    decibels = 10 * np.log10(rows + 10 ** (_SILENCE_DB / 10))
    span = data.look.decibels
    top = max(float(np.percentile(decibels, 99.9)), _SILENCE_DB + span)
    mesh = _paint(axes, times, end, edges, decibels, cmap="magma", vmin=top - span, vmax=top)
    axes.figure.colorbar(mesh, cax=bar, label="level (dB)")
    _label_frequencies(axes, axis, "frequency (Hz)")
    axes.set(xlim=(0, end), xlabel="time (s)")


def _draw_grid(axes: Axes, cells: Array) -> None:
    rows, columns = cells.shape
    step = max(1, max(rows, columns) // _GRID_SIDE)
    extent = (-0.5, columns - 0.5, rows - 0.5, -0.5)
    axes.imshow(cells[::step, ::step], cmap="bone", interpolation="nearest", extent=extent)
    axes.set(title="the grid at the end", xlabel="column", ylabel="row")


def draw(data: PictureData) -> Figure:
    grid = None if data.grid is None else data.grid()
    parts = {"cells": data, **{f"cells {n}": part for n, part in enumerate(data.beside, 2)}}
    layout: Any = [*([name, "."] for name in parts), ["sound", "bar"]]
    heights = [*[1.3 if data.beside else 2] * len(parts), 3]
    widths = [7.5, 0.12]
    if grid is not None and grid.ndim == 2:
        layout, widths = [["grid", ".", *row] for row in layout], [3.4, 0.05, 5.5, 0.12]
    inches = sum(widths) + 1.5, sum(heights) + 0.6
    figure = _NotebookFigure(figsize=inches, dpi=100, layout="constrained")
    axes = figure.subplot_mosaic(layout, width_ratios=widths, height_ratios=heights)
    axis, end = data.frequency_axis(), max(data.heard, 1) / data.sr
    axes["cells"].set_title(data.title, parse_math=False)
    for name, part in parts.items():
        axes[name].sharex(axes["sound"])
        axes[name].tick_params(labelbottom=False)
        _draw_cells(axes[name], part, axis, end)
    _draw_spectrogram(axes["sound"], axes["bar"], data, axis, end)
    if grid is not None and "grid" in axes:
        _draw_grid(axes["grid"], grid)
    return figure
