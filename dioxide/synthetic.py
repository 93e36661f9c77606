"""A synthetic campaign with known true values, modelled on Flores et al.

From the paper come the facility's budget (table 1), the five certificates (tables 3 and 4), the
nitric acid (table 5) and the analyser's line (table 7). The paper prints no readings, so all logs
are invented. Each entered value is off its true one by a draw from its stated uncertainty.
"""

import datetime
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy import signal

from analysis.gas.infrared.spectrum import Cell
from analysis.gas.mixtures import u_flow, u_nitric_acid
from analysis.regression import Array
from dioxide.document.schema import FORMAT, Facility
from dioxide.files.logs import LogKind
from dioxide.spectra import synthetic as spectra

TITLE = "Five cylinders near 10 µmol/mol (synthetic)"
NOTE = (
    "The certificates and the nitric acid are modelled on those printed by Flores et al. The "
    "owner, the date and every reading of the balance and the analyser are invented."
)
_RATE, _U_RATE = 8357.3, 4.18
_LINE = (0.07763, 0.9375)
_FLOWS = (0.8, 0.57, 0.452, 0.36, 0.305, 0.265)
_CYLINDERS = (
    # Name, prepared, certified, water, HNO₃ and its uncertainty
    ("A", "2009-02-24", 10.604, 10, 0.348, 0.027),
    ("B", "2009-03-18", 10.617, 9, 0.214, 0.023),
    ("C", "2009-04-09", 10.608, 9, 0.114, 0.021),
    ("D", "2009-04-09", 10.606, 9, 0.155, 0.022),
    ("E", "2009-04-08", 10.609, 9, 0.237, 0.024),
)
_U_CERTIFIED = 0.105
_START = datetime.datetime(2009, 6, 15, 8)
_INTERVAL = 3
_MARK = "# Synthetic readings that were not measured"


@dataclass(frozen=True)
class Synthetic:
    """A campaign's document and logs, and the true values from which they were made."""

    document: dict[str, Any]
    logs: dict[LogKind, bytes]
    true_rate: float
    true_totals: list[float]
    """Each cylinder's NO₂ plus HNO₃, which its corrected value estimates."""


def synthetic_campaign(
    owner: str, seed: int = 1, *, minutes: int = 40, noise: float = 0.1
) -> Synthetic:
    """Each gas flows for `minutes`, and `noise` is the scatter of single readings."""
    rng = np.random.default_rng(seed)
    facility, rate = Facility(), rng.normal(_RATE, _U_RATE)
    mixtures, cylinders, totals, fractions = [], [], [], {}
    for number, flow in enumerate(_FLOWS, 1):
        hno3 = round(0.063 / flow, 3)
        permeated = rate * facility.volume[0] / rng.normal(flow, u_flow(flow, 1)) / 1000
        acid = rng.normal(hno3, u_nitric_acid(hno3)) * facility.molar_mass_hno3
        fractions[f"M{number}"] = (permeated - acid) / facility.molar_mass_no2
        mixtures.append({"name": f"M{number}", "flow": flow, "hno3": hno3})
    for name, prepared, certified, water, hno3, u_hno3 in _CYLINDERS:
        totals.append(rng.normal(certified, _U_CERTIFIED))
        fractions[name] = totals[-1] - rng.normal(hno3, u_hno3)
        impurities = {"CH₄": 4, "CO": 8, "CO₂": 5, "H₂O": water}
        cylinders.append(
            {
                "name": name,
                "owner": owner,
                "prepared": prepared,
                "stability_months": 6,
                "certified": certified,
                "u_certified": _U_CERTIFIED,
                "impurities": [{"name": gas, "value": value} for gas, value in impurities.items()],
                "hno3": hno3,
                "u_hno3": u_hno3,
            }
        )
    document = {
        "format": FORMAT,
        "title": TITLE,
        "date": _START.date().isoformat(),
        "analyser": "a simulated UV photometer",
        "note": NOTE,
        "synthetic": True,
        "facility": {"u_permeation_rate": _U_RATE},
        "mixtures": mixtures,
        "cylinders": cylinders,
    }
    order = ["M1", "A", "M2", "B", "M3", "C", "M4", "D", "M5", "E", "M6"]
    logs: dict[LogKind, bytes] = {
        "sequence": _sequence(rng, {gas: fractions[gas] for gas in order}, minutes, noise),
        "balance": _weighings(rng),
        "noise": _steady(rng, noise),
    }
    return Synthetic(document, logs, rate, totals)


def synthetic_spectrum(hno3: float, path: float, seed: int) -> tuple[dict[str, float], bytes]:
    """The cell, and a JCAMP-DX file of `hno3` µmol/mol under the lines of a little water."""
    rng, cell = np.random.default_rng(seed), Cell(path, pressure=1060.5, temperature=296)
    values = rng.normal(spectra.absorbance(hno3, rng.uniform(0.3, 0.6), cell), 1e-4)
    return asdict(cell), spectra.jcamp_file(values)


def synthetic_linearity(seed: int = 1) -> bytes:
    """As in the paper, 35 mixtures from 4.5 µmol/mol to 15.5 µmol/mol and back."""
    rng, levels = np.random.default_rng(seed), np.linspace(4.5, 15.5, 35)
    true = np.concatenate([levels[::2], levels[-2::-2]])
    x, y = rng.normal(true, 0.03), rng.normal(_response(true), 0.015)
    return _file(
        "x,u(x),y,u(y)", [f"{a:.3f},0.030,{b:.3f},0.015" for a, b in zip(x, y, strict=True)]
    )


def synthetic_series(level: float, seed: int) -> bytes:
    """A log of the analyser's noise at one level."""
    return _steady(np.random.default_rng(seed), 0.1, level, 3600)


def _response(fraction: Array) -> Array:
    return (fraction - _LINE[0]) / _LINE[1]


def _file(header: str, rows: list[str]) -> bytes:
    return "\n".join([_MARK, header, *rows, ""]).encode()


def _sequence(
    rng: np.random.Generator, gases: dict[str, float], minutes: int, noise: float
) -> bytes:
    each = minutes * 60 // _INTERVAL
    levels = _response(np.repeat(list(gases.values()), each))
    flushed = signal.lfilter([0.1], [1, -0.9], levels - levels[0]) + levels[0]
    readings = zip(np.repeat(list(gases), each), rng.normal(flushed, noise), strict=True)
    rows = [
        f"{_START + datetime.timedelta(seconds=_INTERVAL * number)},{gas},{reading:.3f}"
        for number, (gas, reading) in enumerate(readings)
    ]
    return _file("time,gas,response", rows)


def _weighings(rng: np.random.Generator) -> bytes:
    minutes = np.arange(0, 1440, 3)
    masses = rng.normal(25.1 - 1e-9 * _RATE * minutes, 4e-6)
    rows = [f"{minute},{mass:.6f}" for minute, mass in zip(minutes, masses, strict=True)]
    return _file("time / min,mass / g", rows)


def _steady(
    rng: np.random.Generator, noise: float, level: float = 6.87, count: int = 7200
) -> bytes:
    """White noise, and a wander that overtakes it at about 100 readings."""
    wander = np.cumsum(rng.normal(0, noise / 100, count))
    readings = rng.normal(_response(level + wander), noise)
    rows = [f"{_INTERVAL * number},{reading:.3f}" for number, reading in enumerate(readings)]
    return _file("time / s,response", rows)
