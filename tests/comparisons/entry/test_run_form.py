"""A run's form: the way to the budget editor and back, pasted headers, and conditions."""

import pytest
from django.urls import reverse

from comparisons import storage
from instruments.models import Instrument
from tests.tabs import Tab


@pytest.fixture
def client(participant, client_of):
    return client_of(participant)


def national():
    return Instrument.objects.get(role="national")


def test_leaving_for_the_budget_editor_saves_what_was_typed_and_no_empty_run(begun, client):
    assert Tab(client, begun, "runs/second").save(budget_for="national") == 302
    assert Tab(client, begun, "runs/first").save(budget_for="national", national__x__0="0.1") == 302
    assert [(run.kind, run.national.x[0]) for run in storage.load(begun).runs] == [("first", 0.1)]


@pytest.mark.parametrize("back", ["/comparisons/1/runs/first/", "//example.org/", "https://a/"])
def test_a_new_budget_leads_back_only_within_the_site(begun, client, back):
    with open("examples/budgets/kriss-srp.json", "rb") as file:
        address = reverse("instruments:budget_upload", args=[national().pk], query={"next": back})
        response = client.post(address, {"file": file})
    version = national().budgets.get()
    own = back.startswith("/comparisons")
    assert response.url == (f"{back}?budget={version.pk}" if own else version.get_absolute_url())


def test_pasted_columns_go_by_the_serial_numbers_in_their_headers(begun, client):
    address = reverse("comparisons:read_block", query={"comparison": begun.pk})
    assert f'data-reader="{address}"' in Tab(client, begun, "runs/first").response.text
    block = "Nominal\tSRP9O\tT1234\n0\t0.1\t0.2\n220\t212.5\t212.3\n80\t83.2\t83.3\n"
    answer = client.post(address, {"text": block}).json()
    roles = [column["role"] for column in answer["columns"]]
    assert dict(zip(roles, answer["rows"][0], strict=True)) == {
        None: 0,
        "national": 0.1,
        "transfer": 0.2,
    }


def test_a_paste_tells_nothing_of_another_institutes_comparison(begun, outsider, client_of):
    address = reverse("comparisons:read_block", query={"comparison": begun.pk})
    block = "Nominal\tSRP9O\n0\t0.1\n220\t212.5\n80\t83.2\n"
    assert client_of(outsider).post(address, {"text": block}).status_code == 404


def test_a_refused_condition_is_named_in_words(begun, client):
    tab = Tab(client, begun, "runs/first")
    assert tab.save(conditions__sample_flow_l_min="-2") == 400
    assert "First comparison, conditions, sample flow / (L/min): " in tab.response.text


@pytest.mark.parametrize(
    ("typed", "hours", "wording"),
    [("> 8 hours", 8, "> 8 hours"), (">8", 8, ">8 h"), ("90 min", 1.5, "90 min"), ("8", 8, None)],
)
def test_a_condition_may_be_typed_as_the_printed_form_has_it(begun, client, typed, hours, wording):
    tab = Tab(client, begun, "runs/first")
    assert tab.save(conditions__stabilisation_h="8o") == 400
    assert tab.save(conditions__stabilisation_h=typed) == 302
    conditions = storage.load(begun).runs[0].conditions
    assert conditions.stabilisation_h == hours
    assert (conditions.wording or {}).get("stabilisation_h") == wording
