"""A result as plain text, for a terminal."""

import textwrap
from collections.abc import Iterator, Sequence

from analysis.cross_section import describe
from analysis.outcome import KEY_NOMINALS, Leg, Line, Outcome
from analysis.protocols import OTHER
from comparisons.document import verdicts
from comparisons.document.rule_sets import rule_set
from comparisons.document.schema import RUN_NAMES, Document
from typesetting.numbers import fixed, fraction, percent, plain, scientific, slope

WIDTH = 100


def summarise(document: Document, outcome: Outcome) -> str:
    """The lines, the degrees of equivalence, the drift and the verdict."""
    blocks = [_heading(document, outcome)]
    other = f"{OTHER[outcome.weighting]} weighting"
    if outcome.calibration:
        title = "Calibration: x_RS = slope · x_TS + intercept"
        blocks.append(_line(title, outcome.calibration, other, outcome.other_calibration))
    for leg in outcome.legs:
        blocks.append(_leg(RUN_NAMES[leg.kind], leg, other))
    if outcome.transfer_drift is not None:
        title = f"Drift of the transfer standard: {percent(outcome.transfer_drift)}"
        blocks.append(iter([title, *_paragraph(verdicts.drift(outcome))]))
    if outcome.check:
        blocks.append(_line("Check standard: x_CS = slope · x_RS + intercept", outcome.check))
    if outcome.annex:
        blocks.append(_leg(RUN_NAMES["annex"], outcome.annex, other))
    blocks.append(_verdict(outcome))
    return "\n\n".join("\n".join(block) for block in blocks)


def _heading(document: Document, outcome: Outcome) -> Iterator[str]:
    # A name must not be able to send control sequences to the terminal.
    acronym = "".join(c if c.isprintable() else "?" for c in document.participant.acronym)
    yield f"{acronym}, protocol {document.protocol}, {outcome.weighting} weighting"
    if document.synthetic:
        yield "These are synthetic data."
    if coefficient := outcome.absorption_coefficient:
        converted = "Readings converted to" if document.conversion else "Absorption coefficient:"
        yield f"{converted} {describe(coefficient)}"
    if outcome.cross_section_u:
        share = percent(outcome.cross_section_u)
        yield f"The analysis adds {share} for the cross-section, which does not cancel."
    yield f"Judged by {rule_set(outcome.rules).title}."
    yield "Amount fractions are in nmol/mol; u is a standard uncertainty, and U = 2u."


def _line(title: str, line: Line, other: str = "", other_line: Line | None = None) -> Iterator[str]:
    yield title
    rows = [["", "slope", "u", "intercept", "u", "covariance", "SSD", "GoF"]]
    for name, each in (("result", line), (other, other_line)):
        if each:
            rows.append(
                [
                    name,
                    *(slope(each.slope), slope(each.u_slope)),
                    *(fraction(each.intercept), fraction(each.u_intercept)),
                    *(scientific(each.covariance), fixed(each.ssd, 2), fixed(each.gof, 2)),
                ]
            )
    yield from _table(rows)


def _leg(name: str, leg: Leg, other: str) -> Iterator[str]:
    reference = "x_RS" if leg.kind == "direct" else "x′_RS"
    title = f"{name}: x_NS = slope · {reference} + intercept"
    yield from _line(title, leg.fit, other, leg.other_fit)
    yield ""
    rows = [["point", "nominal", "x_NS", "u", reference, "u", "D", "u(D)", "U(D)", ""]]
    for number, p in enumerate(leg.points, start=1):
        values = (p.national, p.u_national, p.reference, p.u_reference, p.d, p.u_d, p.U_d)
        key = "KCDB" if p.nominal in KEY_NOMINALS else ""
        rows.append([str(number), plain(p.nominal), *map(fraction, values), key])
    yield from _table(rows)


def _table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (cell.rjust(width + 2) for cell, width in zip(row, widths, strict=True))
        yield "".join(cells).rstrip()


def _verdict(outcome: Outcome) -> Iterator[str]:
    yield from _paragraph(verdicts.agreement(outcome))
    if not outcome.agrees:
        yield "The national standard does not agree with the reference."
    elif verdicts.is_unreserved(outcome):
        yield "The national standard agrees with the reference."
    else:
        yield "The national standard passes the key comparison's tests, with reservations."
    yield "Findings:" if outcome.findings else "No findings."
    for finding in outcome.findings:
        text = f"[{finding.code}] {finding.level.capitalize()}. {finding.message}"
        yield textwrap.fill(text, WIDTH, initial_indent="  ", subsequent_indent="    ")
        if finding.table:
            heads = [head.replace("*", "") for head in finding.table.heads]
            yield from (f"    {line}" for line in _table([heads, *finding.table.rows]))


def _paragraph(text: str) -> Iterator[str]:
    return iter(textwrap.wrap(text, WIDTH))
