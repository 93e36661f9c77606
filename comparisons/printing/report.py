"""The final report, and its drafts."""

from collections import Counter

from analysis.cross_section import describe, scale_of
from analysis.findings.conduct import NOMINAL_TOLERANCE
from analysis.findings.repeated import MOST_NAMED
from analysis.outcome import KEY_NOMINALS, Line, Outcome
from comparisons.document.evaluation import input_hash
from comparisons.document.rule_sets import rule_set
from comparisons.document.schema import RUN_NAMES, Document
from comparisons.document.verdicts import poor_lines, verdict_of
from comparisons.printing import figures, verdicts
from comparisons.printing.content import Content
from comparisons.printing.cross_section import uncertainty_account
from comparisons.printing.default_text import participation
from comparisons.printing.designs import designs_of
from comparisons.printing.deviations import findings_by_level, unchecked
from comparisons.printing.form import NO_CONTENT, form_context
from comparisons.printing.imprint import imprint
from comparisons.printing.naming import (
    UNIT,
    days_of,
    listed,
    names_of,
    ordinal,
    written_days,
    written_period,
)
from comparisons.printing.prose import typeset_prose
from comparisons.printing.record import (
    DOCUMENT_FILE,
    RESULT_FILE,
    Stated,
    attachments_of,
    quantities_of,
)
from comparisons.printing.references import named_scales
from comparisons.printing.standards import scale_rows
from comparisons.printing.tables import result_tables
from records.verifying.carrying import vouched_pdf
from typesetting.markup import render_html
from typesetting.numbers import MINUS, fraction, plain, slope

_OF_CONDUCT = ("off-nominal", "duration", "missing-leg")
"""Rules whose slight breach is only a note, although the protocol was not kept to the letter."""


def report_pdf(document: Document, outcome: Outcome, content: Content = NO_CONTENT) -> bytes:
    """PDF/A-3, with its document, its result and its text attached, and no contact details."""
    return vouched_pdf(
        lambda: report_html(document, outcome, content),
        attachments_of(document, outcome),
        quantities=quantities_of(document, outcome, content),
        stated=Stated(organiser=imprint().organiser, content=content).model_dump(mode="json"),
    )


def report_html(document: Document, outcome: Outcome, content: Content = NO_CONTENT) -> str:
    """Raises `InvalidInput` if the prose has a placeholder that this result cannot fill."""
    document = document.without_contact()
    prose = typeset_prose(document, outcome, content)
    context = {
        **form_context(document, outcome, content),
        **_scale(document, outcome),
        **_results(outcome),
        **_history(document, content),
        "in_report": True,
        "prose": prose,
        "cite": prose["cite"],
        "link_month": content.link and written_period(content.link.month),
        "days": written_days(document.runs),
        "link_days": _link_days(document),
        "undated": any(not days_of([run]) for run in document.runs),
        "findings": findings_by_level(outcome, content),
        "unchecked": list(unchecked(document, outcome.rules)),
        "rules": rule_set(outcome.rules).title,
        "annex_is_later": _annex_is_later(document),
        "designs": designs_of(document),
        "input_hash": input_hash(document),
        "files": {"document": DOCUMENT_FILE, "result": RESULT_FILE},
    }
    return render_html("documents/report.html", context)


def line_equation(line: Line, ordinate: str = "NS", abscissa: str = "RS") -> str:
    """The fitted line with its rounded coefficients, in the notation of `typesetting.equations`."""
    sign = MINUS if line.slope < 0 else "+"
    intercept = rf"{fraction(line.intercept)} \text{{nmol/mol}}"
    return f"x_{{{ordinate}}} = {intercept} {sign} {slope(abs(line.slope))} x_{{{abscissa}}}"


def _scale(document: Document, outcome: Outcome) -> dict[str, object]:
    coefficient = outcome.absorption_coefficient
    rows, scale = scale_rows(document), scale_of(coefficient)
    return {
        "coefficient": coefficient and describe(coefficient),
        "scale": scale,
        "scale_names": named_scales(document),
        "scale_is_rounded": scale
        and abs(scale.absorption_coefficient - (coefficient or 0)) > 0.005,
        "cross_section_account": list(uncertainty_account(document, outcome.rules)),
        "scale_rows": rows if any(row.entered for row in rows) else [],
    }


def _results(outcome: Outcome) -> dict[str, object]:
    calibration, annex = outcome.calibration, outcome.annex
    fits = {RUN_NAMES[leg.kind].lower(): leg.fit for leg in outcome.legs}
    poor = poor_lines(outcome, either_weighting=False)
    key_points = [
        point for leg in outcome.legs for point in leg.points if point.nominal in KEY_NOMINALS
    ]
    return {
        "tables": result_tables(outcome),
        "legs": [
            {"leg": leg, "name": RUN_NAMES[leg.kind].lower(), "equation": line_equation(leg.fit)}
            for leg in outcome.legs
        ],
        "calibration_equation": calibration and line_equation(calibration, "RS", "TS"),
        "broken": {finding.code.replace("-", "_") for finding in outcome.findings},
        "departing_notes": any(each.code in _OF_CONDUCT for each in outcome.findings),
        "key_points_off": any(
            round(abs(point.reference - point.nominal), 9) > NOMINAL_TOLERANCE
            for point in key_points
        ),
        "legs_differ_at": _where_legs_differ(outcome),
        "agreement": verdicts.agreement(outcome),
        "lacking_points": " ".join(verdicts.lacking(outcome, leg) for leg in outcome.legs),
        "poor_lines": listed(f"the {name}" for name in poor),
        "otherwise_poor_lines": listed(
            f"the {name}" for name in poor_lines(outcome) if name not in poor
        ),
        "annex_verdict": annex and verdict_of(annex),
        "annex_changes": [
            (name, fit.slope - annex.fit.slope, fit.intercept - annex.fit.intercept)
            for name, fit in fits.items()
            if annex
        ],
        "equivalence_figure": figures.equivalence_figure(outcome),
        "residual_figure": figures.residual_figure(outcome),
    }


def _where_legs_differ(outcome: Outcome) -> str:
    places, seen = [], Counter[float]()
    for each in sorted(outcome.leg_differences, key=lambda each: each.nominal):
        seen[each.nominal] += 1
        repeat = f"the {ordinal(seen[each.nominal])} point at " if seen[each.nominal] > 1 else ""
        if not each.agrees:
            places.append(f"{repeat}{plain(each.nominal)}{UNIT}")
    return f"{len(places)} of the points" if len(places) > MOST_NAMED else listed(places)


def _link_days(document: Document) -> dict[str, str]:
    """A link's calibration may be years older than the legs, so one span of days would mislead."""
    if not document.linking:
        return {}
    return {
        "calibration": written_days(run for run in document.runs if run.kind == "calibration"),
        "legs": written_days(run for run in document.runs if run.kind != "calibration"),
    }


def _annex_is_later(document: Document) -> bool:
    annex, others = days_of(filter(None, [document.annex])), days_of(document.runs)
    return bool(annex and others and annex[0] > others[-1])


def _history(document: Document, content: Content) -> dict[str, object]:
    standards = names_of(document).standards
    history = sorted(content.history, key=lambda point: point.date)
    labels = (
        standards.get("national", "National standard"),
        standards.get("check", "Check standard"),
    )
    return {
        "participation": participation(content, document.participant.acronym),
        "history_figure": history and figures.history_figure(history, *labels),
        "national_history": [(p, 2 * p.u_slope) for p in history if p.standard == "national"],
        "check_history": any(point.standard == "check" for point in history),
        "printed_history": any(not point.recomputed for point in history),
    }
