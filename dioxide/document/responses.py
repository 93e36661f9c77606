"""The analyser's response to each gas: as typed, or averaged from the sequence log."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from analysis.errors import AnalysisError
from analysis.gas.sampling import check_sampling, sampling_findings, usual_interval
from analysis.gas.sequence import Step, average_window, thin_trace, window_findings
from analysis.gas.stability import Stability
from analysis.outcome import Finding
from analysis.regression import Array
from dioxide.document.outcome import Logged
from dioxide.document.schema import Averaging, Document, Gas, gas_key
from reading.schema import quote

WIDEST_SPREAD = 5
"""Windows of one gas that differ by more than this many u(y) are reported."""
_NAMED = 8


@dataclass(frozen=True)
class Response:
    """The response to one gas, and its standard uncertainty."""

    y: float
    u: float
    findings: list[Finding]


def usual_uncertainty(averaging: Averaging, noise: Stability | None) -> float:
    """The u of a response: as typed, or else the Allan deviation at the window's length."""
    if averaging.u_response is not None:
        return averaging.u_response
    if noise is None or not noise.at_window:
        raise AnalysisError(
            "Type the uncertainty of a response, or upload a time series of the analyser's noise "
            f"that is at least four times as long as the window of {averaging.window:g} s."
        )
    return noise.at_window


def average_log(document: Document, times: Array, values: Array) -> Logged:
    """Average a window in each step that names a gas. Other steps are left out, with a finding."""
    names = {gas_key(gas.name): gas.name for gas in (*document.mixtures, *document.cylinders)}
    sampling = check_sampling(times, usual_interval(times))
    findings = sampling_findings(sampling, "The sequence log")
    windows, unknown = [], set()
    for step in document.steps:
        if name := names.get(gas_key(step.gas)):
            named = Step(name, step.start, step.end)
            windows.append(average_window(times, values, named, document.averaging.window))
        elif step.gas.strip():
            unknown.add(step.gas)
    if unknown:
        listed = _listed([quote(name) for name in sorted(unknown)])
        message = f"Steps that name no mixture or cylinder are left out: {listed}."
        findings.append(Finding("unknown-gas", message))
    return Logged(sampling, thin_trace(times, values, 1600), tuple(windows), tuple(findings))


def responses_to(
    gases: Sequence[Gas], logged: Logged | None, window: float, usual: float | None
) -> list[Response]:
    """A response for each gas, in order. If any is missing, the error names them all."""
    found = [_response(gas, logged, window, gas.u_response or usual) for gas in gases]
    if missing := [gas.name for gas, each in zip(gases, found, strict=True) if each is None]:
        how = "Name its steps in the sequence" if logged else "Upload the sequence log"
        raise AnalysisError(f"There is no response to {_listed(missing)}. {how}, or type it.")
    return [each for each in found if each]


def _response(gas: Gas, logged: Logged | None, length: float, u: float | None) -> Response | None:
    """Several windows are averaged. `u` is kept, since the drift between them does not cancel."""
    if u is None:
        return None
    windows = [each for each in logged.windows if each.gas == gas.name] if logged else []
    if gas.response is not None:
        message = f"The response to {gas.name} is the typed one, not that of the sequence log."
        return Response(gas.response, u, [Finding("typed-response", message)] if windows else [])
    if logged is None or not windows:
        return None
    interval, means = logged.sampling.interval, [each.mean for each in windows]
    findings = [f for each in windows for f in window_findings(each, length, interval, u)]
    if (spread := max(means) - min(means)) > WIDEST_SPREAD * u:
        message = (
            f"The {len(means)} windows of {gas.name} differ by up to {spread:.2g}, which is over "
            f"{WIDEST_SPREAD} times the uncertainty of a response."
        )
        findings.append(Finding("not-repeated", message))
    return Response(statistics.fmean(means), u, findings)


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more
