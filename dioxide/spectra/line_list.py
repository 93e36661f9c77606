"""A HITRAN line list, and the cross-section that HITRAN's own package computes from it."""

import io
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import constants

from analysis.errors import AnalysisError
from analysis.gas.infrared.spectrum import Cell, Spectrum, Window
from analysis.regression import Array
from dioxide.spectra.schema import formula_of
from reading.problems import InvalidInput, Problem
from reading.schema import quote

WING = 25.0
"""How far from its centre a line is followed, in cm⁻¹, or to 1000 half widths if that is less."""
MOST_POINTS = 4_000_000
MOST_WORK = 2e9
"""Lines times the points under each, which takes some minutes."""
_SECONDS = 1800
_FIELDS = {
    # HITRAN's name: our words, the columns of the 160-character record, and the bounds
    "nu": ("wavenumber", 3, 15, 1e-6, 1e6),
    "sw": ("intensity", 15, 25, 0, 1e-10),
    "gamma_air": ("air-broadened width", 35, 40, 0, 10),
    "elower": ("lower-state energy", 45, 55, -1e5, 1e6),
    "n_air": ("temperature exponent", 55, 59, -10, 10),
    "delta_air": ("pressure shift", 59, 67, -10, 10),
}
_MOLECULES = {
    **{1: "H2O", 2: "CO2", 3: "O3", 4: "N2O", 5: "CO", 6: "CH4", 7: "O2", 8: "NO", 9: "SO2"},
    **{10: "NO2", 11: "NH3", 12: "HNO3"},
}
"""HITRAN's numbers of the gases that such a facility meets."""
_ISOTOPOLOGUES = "1234567890AB"
_START = re.compile(r"(?:[ \d]\d)[\dAB][ \d]{4}\d\.\d{6}[ \d]\d?\.\d+[EeDd-]")


@dataclass(frozen=True)
class LineList:
    """The lines of one molecule."""

    molecule: int
    """HITRAN's number: 1 for water, 10 for NO₂ and 12 for HNO₃."""
    columns: dict[str, Array]
    """By HITRAN's names."""

    @property
    def span(self) -> Window:
        """The lowest and the highest line centre, in cm⁻¹."""
        return float(self.columns["nu"].min()), float(self.columns["nu"].max())


def _records(text: str) -> list[tuple[int, str]]:
    """An editor may have taken the space from before a molecule's number of one digit."""
    lines = enumerate(re.split(r"\r{0,2}\n|\r", text), 1)
    return [
        (number, f" {line}" if line[7:8] == "." else line)
        for number, line in lines
        if line.strip(" \t\x1a") and not line.startswith("#")
    ]


def is_line_list(text: str) -> bool:
    """Whether a line near the top begins as a HITRAN record does."""
    return any(_START.match(line) for _, line in _records(text[:5000]))


def read_line_list(text: str) -> LineList:
    """The 160-character records of a .par file (Rothman et al., JQSRT 96 (2005) 139)."""
    molecule, rows = 0, []
    for number, line in _records(text):
        place = f"line {number}"
        if len(line) < 67 or not re.match(r"[ \d]\d[\dAB]", line):
            cause = "is not a HITRAN record of 160 characters, or is cut short"
            raise InvalidInput(Problem(place, cause))
        molecule = molecule or int(line[:2])
        if int(line[:2]) != molecule:
            cause = f"is of molecule {int(line[:2])}, not {molecule}; give each gas its own list"
            raise InvalidInput(Problem(place, cause))
        rows.append([_ISOTOPOLOGUES.index(line[2]) + 1, *(_field(line, n, place) for n in _FIELDS)])
    if not rows:
        raise InvalidInput(Problem("", "The file holds no lines"))
    return LineList(molecule, dict(zip(("local_iso_id", *_FIELDS), np.array(rows).T, strict=True)))


def require_gas(lines: LineList, name: str) -> None:
    """Refuse a list of another molecule than `name`, where that is a gas that we know."""
    formula = formula_of(name)
    if formula in _MOLECULES.values() and formula != _MOLECULES.get(lines.molecule):
        found = _MOLECULES.get(lines.molecule, f"HITRAN's molecule {lines.molecule}")
        raise InvalidInput(Problem("", f"The file holds lines of {found}, not of {name}"))


def _field(line: str, name: str, place: str) -> float:
    words, start, end, lowest, highest = _FIELDS[name]
    text = line[start:end].strip()
    try:
        # Fortran writes 2.7E-164 as 2.700-164.
        value = float(re.sub(r"[Dd]|(?<=\d)(?=-)", "E", text) if name == "sw" else text)
    except ValueError:
        raise InvalidInput(Problem(place, f"the {words} {quote(text)} is not a number")) from None
    if not lowest <= value <= highest:
        raise InvalidInput(Problem(place, f"the {words} cannot be {quote(text)}"))
    return value


def compute_cross_section(lines: LineList, cell: Cell, window: Window, spacing: float) -> Spectrum:
    """Voigt profiles, broadened by air, on a grid that resolves them and is finer than `spacing`.

    `hitran-api` prints a banner, changes how warnings are shown and keeps its tables in global
    variables. So it runs in a process of its own, which is given no file and fetches nothing.
    """
    atmospheres = 100 * cell.pressure / constants.atm
    pressure_widths = lines.columns["gamma_air"] * atmospheres
    pressure_widths *= (296 / cell.temperature) ** lines.columns["n_air"]
    # The Doppler half width of a molecule of 100 u. Lighter ones have wider lines.
    doppler = 3.58e-8 * window[0] * cell.temperature**0.5
    wing = min(WING, 1000 * max(float(pressure_widths.max()), 10 * doppler))
    near = abs(lines.columns["nu"] - sum(window) / 2) <= (window[1] - window[0]) / 2 + wing
    if not near.any():
        raise AnalysisError(
            "Its lines run from {:g} cm⁻¹ to {:g} cm⁻¹, and none is near the window.".format(
                *lines.span
            )
        )
    narrowest = max(float(np.quantile(pressure_widths[near], 0.02)), doppler)
    step = min(narrowest / 6, spacing / 4)
    count = int((window[1] - window[0]) / step) + 2
    if count > MOST_POINTS or near.sum() * min(count, 2 * wing / step) > MOST_WORK:
        raise AnalysisError(
            f"Its {near.sum():,} lines on {count:,} points are past the limit of what is computed. "
            "Choose a narrower window, or leave out the weakest lines."
        )
    grid = np.linspace(*window, count)
    request = io.BytesIO()
    columns = {name: values[near] for name, values in lines.columns.items()}
    about = np.array([lines.molecule, atmospheres, cell.temperature, wing])
    np.savez(request, allow_pickle=False, grid=grid, about=about, **columns)
    return Spectrum(grid, _ask_hapi(request.getvalue()))


@lru_cache(maxsize=4)
def _ask_hapi(request: bytes) -> Array:
    """Remembered, since a campaign's spectra often share their pressure and temperature."""
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", "dioxide.spectra.hapi_process"],
            input=request,
            capture_output=True,
            timeout=_SECONDS,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise AnalysisError(f"It could not be computed in {_SECONDS // 60} minutes.") from None
    if child.returncode:
        raise RuntimeError(f"hitran-api failed: {child.stderr.decode(errors='replace')[-500:]}")
    answer = np.load(io.BytesIO(child.stdout))
    if answer.dtype.kind == "U":
        raise AnalysisError(str(answer))
    return np.asarray(answer, dtype=float)
