"""Naming instruments and choosing the protocol, and what that does to the register."""

import pytest
from django.urls import reverse

from comparisons import register, storage
from instruments import services
from instruments.budgets.schema import parse_budget
from instruments.budgets.templates import template_document
from instruments.models import Instrument
from tests.tabs import Tab

SERIAL = "instruments-national-serial"


@pytest.fixture
def client(participant, client_of):
    return client_of(participant)


def national():
    return Instrument.objects.get(role="national")


def serials():
    return sorted(Instrument.objects.filter(role="national").values_list("serial", flat=True))


def give_budget(instrument, by):
    budget = parse_budget(template_document("nist-srp", instrument))
    return services.find_or_add_budget(instrument, budget, by=by)


@pytest.mark.parametrize("serial", ["SRP90", "srp9o"])
def test_a_corrected_serial_number_keeps_its_entry_with_budget_and_past(
    begun, client, participant, serial
):
    version = give_budget(national(), participant)
    services.add_modification(national(), "2020", "A new lamp", by=participant)
    assert Tab(client, begun, "runs/first").save(national__x__0="0.1") == 302
    assert Tab(client, begun, "details").save(**{SERIAL: serial}) == 302
    assert (serials(), list(national().budgets.all())) == ([serial], [version])
    document = storage.load(begun)
    assert document.instruments.national.serial == serial
    assert [each.date for each in document.instruments.national.modifications] == ["2020"]
    assert [each.name for each in document.budgets.values()] == [f"{begun.institute} {serial}"]


def test_another_instrument_leaves_the_first_as_it_is(begun, client):
    assert Tab(client, begun, "details").save(**{SERIAL: "SRP91"}, another="national") == 302
    assert serials() == ["SRP91", "SRP9O"]
    assert Tab(client, begun, "details").save(**{SERIAL: "SRP9O"}) == 302
    assert serials() == ["SRP91", "SRP9O"]


def test_an_entry_that_another_comparison_uses_is_not_renamed(begun, client, participant):
    later = register.start(begun.institute, "A", by=participant)
    assert Tab(client, later, "details").save(**{SERIAL: "SRP91"}) == 302
    assert serials() == ["SRP91", "SRP9O"]


def test_a_refused_save_corrects_nothing(begun, client):
    late = Tab(client, begun, "details")
    Tab(client, begun, "details").save(participant__address="Elsewhere")
    assert late.save(**{SERIAL: "SRP90"}) == 409
    assert serials() == ["SRP9O"]


def test_only_an_instrument_that_nothing_depends_on_is_removed(begun, client, participant):
    first = national()
    give_budget(first, participant)
    address = reverse("instruments:remove", args=[first.pk])
    assert (client.post(address).status_code, first.budgets.count()) == (400, 1)
    Tab(client, begun, "details").save(**{SERIAL: "SRP91"}, another="national")
    first.budgets.update(frozen=True)
    assert client.post(address).status_code == 400
    first.budgets.update(frozen=False)
    assert (client.post(address).status_code, serials()) == (302, ["SRP91"])


def test_the_protocol_changes_until_there_is_a_run(begun, client):
    assert Tab(client, begun, "details").save(protocol="A") == 302
    document = storage.load(begun)
    assert (document.protocol, document.instruments.transfer) == ("A", None)
    assert Tab(client, begun, "details").save(protocol="B") == 302
    assert storage.load(begun).instruments.transfer.serial == "T1234"
    open_meanwhile = Tab(client, begun, "details")
    Tab(client, begun, "runs/first").save(national__x__0="0.1")
    assert open_meanwhile.save(protocol="A") == 400
    assert "remove the runs first" in open_meanwhile.response.text
    assert storage.load(begun).protocol == "B"
