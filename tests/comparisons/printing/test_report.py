"""The report's HTML. Figures are those of the published reports, or of docs/method.md."""

import re
from datetime import date

import pytest

from analysis.outcome import PRESENT_RULES
from comparisons.document.rule_sets import RULE_SETS
from comparisons.printing.content import AcceptedFinding, Approval, Content, HistoryPoint, Prose
from comparisons.printing.report import report_html
from tests.reports import analysed, example, invented, npl_in_full, with_budgets, words


def report(data, **content):
    return words(report_html(*analysed(data), Content(**content)))


def test_npls_report_has_the_published_sections_and_figures():
    text = report(example("npl-2022"))
    for printed in (
        "comparison with NPL (June 2022)",
        "11. Deviations from the comparison protocol The data were judged by "
        + RULE_SETS[PRESENT_RULES].title,
        "What was recorded shows no deviation from the protocol.",
        "15. Degrees of equivalence",
        "19. References",
        "Appendix 1. Form BIPM.QM-K1-R1-NPL-22",
        "xNS = −0.02 nmol/mol + 1.0007 xRS",
        "Direct run 1.0007 0.0034 −0.02 0.26 −2.90 × 10−4 0.34 0.26",
        "80 83.20 0.47 83.35 0.37 −0.15 0.60 1.20",
        "308.32 atm−1 cm−1 (Hearn 1961), which corresponds to σ = 1.1476 × 10−17 cm2",
        "The two standards agree: the slope is consistent with 1, the intercept with 0, and every",
    ):
        assert printed in text
    assert "transfer" not in text


def test_two_legs_give_both_lines_and_the_drift():
    text = report(example("isciii-2017"))
    assert "comparison with ISCIII (March 2017)" in text
    assert "16. Stability of the transfer standard" in text
    assert "First comparison 0.9995 0.0043 0.08 0.63" in text
    assert "Second comparison 1.0028 0.0043 0.08 0.63" in text
    assert "it read 0.33 % lower, so that the slope changed by (0.33 ± 0.78) %" in text
    assert "so no drift is detected" in text


@pytest.mark.parametrize("data", [npl_in_full(), example("isciii-2017")])
def test_equations_tables_and_figures_are_numbered_in_order(data):
    html = report_html(*analysed(data))
    captions = (r">\s*Table (\d+)\. ", r"<figcaption>\s*Figure (\d+)")
    for pattern in (r'equation-number">\((\d+)', *captions):
        numbers = [int(number) for number in re.findall(pattern, html)]
        assert numbers == list(range(1, max(len(numbers), 2) + 1))
    cited = dict.fromkeys(re.findall(r"\u00a0\[(\d+)\]", html))
    assert list(cited) == re.findall(r'citation-number">\[(\d+)', html)


def test_one_leg_claims_nothing_about_drift():
    data = invented("isciii-2017")
    del data["runs"][0]
    text = report(data)
    assert "BIPM.QM-K1-R2-EXL-17" in text
    assert "(April 2017)" in text
    assert "do not show whether it drifted" in text
    assert "stable" not in text


def test_a_disagreement_is_reported_in_abstract_results_and_conclusion():
    text = report(invented(scale=1.012))
    verdict = (
        "do not agree: the slope is not consistent with 1, and the degree of equivalence "
        "exceeds its expanded uncertainty at "
    )
    assert text.count(verdict) == 3
    assert "two standards agree" not in text
    # A disagreement is a result, and no deviation from the protocol.
    assert "shows no deviation from the protocol" in text
    assert "should be read with the comments in section 15.3." in text


def test_a_drift_and_one_disagreeing_leg_are_told_apart():
    data = invented("isciii-2017")
    data["runs"][2] = invented("isciii-2017", scale=1.02)["runs"][2]
    text = report(data)
    assert "In the first comparison, the two standards agree" in text
    assert "In the second comparison, the two standards do not agree" in text
    assert text.count("The disagreement may come from this drift.") == 3


def test_a_poor_fit_is_not_called_good():
    data = invented()
    data["runs"][0]["national"]["x"][4] += 5
    text = report(data)
    assert "The GoF is above 2 for the direct run" in text
    assert "within the limit of 2" not in text


def test_findings_are_listed_with_their_reasons():
    data = invented()
    data["runs"][0]["conditions"]["stabilisation_h"] = 3
    data["runs"][0]["reference"]["s"][1] = 1.5
    unstable, short = sorted(analysed(data)[1].findings, key=lambda f: f.code, reverse=True)
    accepted = [
        AcceptedFinding(code=short.code, message=short.message, reason="Late delivery."),
        AcceptedFinding(code="reference-stability", message="It moved.", reason="New lamp."),
    ]
    text = report(data, accepted=accepted)
    assert f"{short.message} Accepted, with this reason: Late delivery." in text
    assert f"{words(unstable.message)} No reason for accepting this is recorded." in text
    assert "It moved. Accepted, with this reason: New lamp." in text
    assert "read with the deviations in section 11 and the comments in section 15.3." in text


def test_bare_readings_give_a_report_that_claims_nothing_else():
    data = invented()
    del data["instruments"]
    run = data["runs"][0]
    data["runs"] = [{key: run[key] for key in ("kind", "nominal", "reference", "national")}]
    del run["reference"]["s"]
    text = report(data)
    for admitted in (
        "The dates of the measurements are not recorded.",
        "could not be checked, for want of a record: the stabilisation time in the direct run; "
        "the standard deviation of the readings in the direct run",
        "the scale of the results cannot be stated",
        "No uncertainty budget is recorded.",
        "it shows no history",
    ):
        assert admitted in text
    for claim in ("left to stabilise", "Hearn", "SRP27", "participation of", "check standard"):
        assert claim not in text
    assert "None" not in text.replace("None recorded", "")


def test_a_run_without_the_key_points_has_no_table_for_the_kcdb():
    data = invented()
    data["runs"][0]["nominal"][2:4] = [85, 425]
    text = report(data)
    assert "No point was measured at 80 nmol/mol or 420 nmol/mol" in text
    assert "for the KCDB, with" not in text
    assert "Filled symbols" not in text


def test_the_annex_tabulates_both_lines_and_the_modifications_are_in_order():
    text = report(npl_in_full())
    assert "Before 1.0020 0.0036 0.13 0.24 −2.80 × 10−4 0.20 0.22 After 1.0007 0.0034" in text
    assert "2008: SRP upgrade kit. June 2022: New electronics module." in text
    assert text.count("Measurement equation:") == 3


def test_a_later_modification_is_marked_as_such():
    data = invented()
    data["instruments"]["national"]["modifications"] = [{"date": "2023", "description": "Lamp."}]
    assert "2023, after these measurements: Lamp." in report(data)


def test_a_budget_that_two_standards_share_is_printed_once():
    data = with_budgets(invented(), reference="bipm-srp27", national="bipm-srp27")
    text = report(data)
    assert text.count("Measurement equation:") == 1
    assert text.count("The budget is given in Table 1.") == 2


def test_mixed_scales_are_named_and_a_conversion_is_stated():
    data = invented()
    data["instruments"]["national"]["absorption_coefficient"] = 304.39
    assert "do not all rest on one absorption coefficient" in report(data)
    data["conversion"] = {"absorption_coefficient": 304.39, "reason": "As agreed."}
    text = report(data)
    assert "were converted to 304.39 atm−1 cm−1 (CCQM.O3.2019)" in text
    assert f"(Hearn 1961) {308.32 / 304.39:.6f}" in text
    assert "As agreed." in text
    assert "80 83.35 0.57 0.37 83.20" in text
    assert f"80 83.20 0.47 {83.35 * 308.32 / 304.39:.2f}" in text


def test_a_cross_section_that_is_not_shared_is_said_to_be_included():
    data = invented()
    data["instruments"]["national"] = {"serial": "GPT 1", "uv_photometer": False}
    text = report(data)
    assert "common to all points: 1.06 % for the reference standard." in text
    assert "cancels in their comparison" not in text


@pytest.mark.parametrize(("other", "count"), [("national", 3), ("reference", 0), (None, 0)])
def test_the_equation_of_the_predicted_reference_shows_the_cross_section_it_includes(other, count):
    data = invented("isciii-2017")
    if other:
        data["instruments"][other] = {"serial": "GPT 1", "uv_photometer": False}
    text = report(data)
    # Once in the report, and once for each leg in its form.
    assert text.replace(" ", "").count("+(rx′RS)2") == count
    assert text.count("Here r = 1.06 %") == count


def test_the_history_has_a_figure_a_table_and_a_count():
    earlier = {"date": date(2012, 5, 1), "slope": 0.998, "u_slope": 0.0033, "recomputed": False}
    history = [HistoryPoint(standard=standard, **earlier) for standard in ("national", "check")]
    text = report(invented(), history=history, participation=4)
    assert "Figure 3. Slopes against the reference standard" in text
    assert "May 2012 0.9980 0.0066 As printed" in text
    assert "This is the fourth participation of EXL on record." in text


def test_a_report_says_where_its_data_come_from_and_what_it_corrects(settings):
    settings.ORGANISER = "Example Bureau"
    approval = Approval(date=date(2022, 8, 1), reference="WG/22-1")
    text = report(invented(), stage="final", revision=4, correction="A typo.", approval=approval)
    assert "Synthetic data" in text
    assert "Final report (corrected)" in text
    assert "replaces the one published before it. Reason: A typo." in text
    assert "Approved on 1 August 2022 (WG/22-1)." in text
    assert "Organising body Example Bureau." in text
    assert "Not the official report" not in text
    assert "Not the official report" in report(npl_in_full())


def test_markup_in_any_field_stays_text():
    mark = '<img src="x"><!--number table key-->{{slope}}'
    kept = {"format", "protocol", "kind", "began", "ended", "date", "budget", "country"}
    kept |= {"model", "unit", "distribution"}

    def spoil(node):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            if isinstance(value, dict | list):
                spoil(value)
            elif isinstance(value, str) and key not in kept:
                node[key] = mark

    data = npl_in_full() | {"conversion": {"absorption_coefficient": 304.39, "reason": ""}}
    data["participant"]["address"] = data["instruments"]["national"]["budget_note"] = ""
    data["runs"][0] |= {"operator": "", "note": ""}
    data["runs"][0]["national"]["checks"] = ""
    spoil(data)
    point = HistoryPoint(date=date.today(), standard="national", slope=1, u_slope=1, recomputed=1)
    content = Content(
        correction=mark,
        approval=Approval(date=date.today(), reference=mark),
        prose=Prose(**dict.fromkeys(Prose.model_fields, mark)),
        accepted=[AcceptedFinding(code=mark, message=mark, reason=mark)],
        history=[point],
    )
    html = report_html(*analysed(data), content)
    assert "<img" not in html
    assert f"Operator {mark}" in words(html)
    assert f"Uncertainty budget “{mark}”" in words(html)


@pytest.mark.parametrize(
    ("alpha", "sentence"),
    [
        (8.5e-6, "correlated, with α = 8.50 × 10−6, although the budget gives α = 8.53 × 10−6."),
        (0, "taken as uncorrelated, although the budget gives α = 8.53 × 10−6."),
        (8.53e-6, "correlated, with α = 8.53 × 10−6. The budget"),
    ],
)
def test_a_covariance_coefficient_that_is_not_the_budgets_is_stated_as_such(alpha, sentence):
    data = with_budgets(example("npl-2022"), reference="bipm-srp27")
    data["runs"][0]["reference"]["alpha"] = alpha
    assert sentence in report(data)
