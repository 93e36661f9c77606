"""The API against its own OpenAPI schema.

QMK1_SCHEMATHESIS adds options for a longer run, such as "--phases coverage --seed 2".
"""

import json
import os
import re
import shlex
import subprocess
import sys

import pytest
from django.core.management import call_command
from drf_spectacular.generators import SchemaGenerator

from dioxide.characterisation import services
from instruments.models import BudgetVersion
from participants.tokens import create_token
from tests.permissions.dioxide_world import CHARACTERISATION

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]


def test_the_schema_is_valid_and_nothing_in_it_is_guessed(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yaml")
    assert "scheme: bearer" in (tmp_path / "schema.yaml").read_text()


@pytest.fixture(scope="module")
def schema():
    return SchemaGenerator().get_schema(request=None, public=True)


def operations(schema, method):
    return {path: route[method] for path, route in schema["paths"].items() if method in route}


def fields(schema):
    for component, shape in schema["components"]["schemas"].items():
        for name, field in shape.get("properties", {}).items():
            yield f"{component}.{name}", field


def holds_numbers(shape):
    """Of any value, that is; a whole number is a count."""
    if not isinstance(shape, dict):
        return False
    inner = [*shape.get("anyOf", []), *shape.get("prefixItems", [])]
    inner += [shape.get("items"), shape.get("additionalProperties")]
    kinds = shape.get("type", [])
    return "number" in ([kinds] if isinstance(kinds, str) else kinds) or any(
        map(holds_numbers, inner)
    )


UNIT = re.compile(
    r"pure number|mol/mol|percent|%|°C|hPa|L/min|ng/min|cm⁻¹|atm cm"
    r"|\b[Ii]n (s|h|K|m|g|days|seconds)\b"
)
HOW = "Give each an attribute docstring, a help_text, or a row in qmk1/openapi/fields.txt."


def test_every_field_and_parameter_has_a_description(schema):
    bare = [name for name, field in fields(schema) if not field.get("description")]
    for path, route in schema["paths"].items():
        parameters = (each for method in route.values() for each in method.get("parameters", []))
        bare += [f"{path} {each['name']}" for each in parameters if not each.get("description")]
    assert bare == [], HOW


def test_every_number_has_its_unit(schema):
    numbers = {name: field for name, field in fields(schema) if holds_numbers(field)}
    assert numbers["Point.U_d"]["description"].endswith("(k = 2). Unit: nmol/mol.")
    assert numbers["DioxidePermeation.u"]["x-unit"] == "ng/min"
    bare = [
        name
        for name, field in numbers.items()
        if "x-unit" not in field and not UNIT.search(field.get("description", ""))
    ]
    assert bare == [], HOW


def test_a_field_that_the_table_lacks_takes_its_docstring(schema):
    shipped = dict(fields(schema))["Run.shipped"]["description"]
    assert shipped.startswith("For a leg: when the transfer standard was sent")


def test_every_post_takes_an_idempotency_key(schema):
    for path, post in operations(schema, "post").items():
        assert "Idempotency-Key" in [each["name"] for each in post["parameters"]], path


def test_every_list_has_a_page_size_an_order_and_warnings(
    schema, installation, staff, participant, client_of
):
    lists = {
        path: {each["name"]: each for each in get.get("parameters", [])}
        for path, get in operations(schema, "get").items()
        if re.search(r'"type": "array"|Paginated', json.dumps(get["responses"].get("200")))
    }
    assert len(lists) > 10
    clients = [client_of(staff), client_of(participant)]
    ids = {
        "/api/v1/calibrations": installation.calibration,
        "/api/v1/dioxide/campaigns": installation.campaign,
        "/api/v1/dioxide/characterisations": services.create(CHARACTERISATION, by=staff),
    }
    for path, parameters in lists.items():
        address = path.replace("{id}", str(ids.get(path.partition("/{")[0], installation.final).pk))
        client = next(each for each in clients if each.get(address).status_code == 200)
        for order in parameters["order"]["schema"]["enum"]:
            query = {"order": order, "page_size": 1, "colour": "red"}
            answer = client.get(address, query).json()
            assert len(answer["results"]) == min(answer["count"], 1), (path, order)
            assert ["“colour”" in each for each in answer["warnings"]] == [True], path
        # An empty filter is none, so that each can be sent without a value.
        assert (
            client.get(address, dict.fromkeys(parameters.keys() - {"id"}, "")).json()["warnings"]
            == []
        ), path


def run_schemathesis(url, user, folder, ids, examples):
    """`ids` gives the number to use in the paths that match each pattern."""
    rule = '[[operations]]\ninclude-path-regex = "{}"\nparameters = {{ "path.id" = {} }}\n'
    (folder / "schemathesis.toml").write_text("".join(rule.format(*pair) for pair in ids.items()))
    options = f"""
        {url}/api/v1/schema/ --header "Authorization: Bearer {create_token(user, "Schemathesis")}"
        --checks {",".join(CHECKS)} --phases fuzzing --seed 1 --max-examples {examples}
        --no-shrink --no-color --suppress-health-check all --request-timeout 120
        {os.environ.get("QMK1_SCHEMATHESIS", "")}
    """
    command = [sys.executable, "-m", "schemathesis.cli", "run", *shlex.split(options)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=1800)
    print(done.stdout, done.stderr)
    assert done.returncode == 0, "Schemathesis's report is in the captured output."
    assert re.search(r"Selected: \d+/\d+\s+Tested: [1-9]", done.stdout)


@pytest.fixture
def url(live_server, settings):
    settings.LIMITS = {**settings.LIMITS, "api": (10**6, 60)}
    return live_server.url


@pytest.mark.processes
def test_schemathesis_finds_no_500_and_no_mismatch(url, installation, staff, tmp_path):
    budget = BudgetVersion.objects.first()
    real_objects = {
        "v1/comparisons/.id./(files|previews|steps)": installation.entry.pk,
        "comparisons/.id./(form|re|pack|status|trail|find|text|comm|$)": installation.final.pk,
        "campaigns/.id": installation.draft.pk,
        "instruments/.id": budget.instrument_id,
        "budgets/.id": budget.pk,
    }
    run_schemathesis(url, staff, tmp_path, real_objects, examples=15)


@pytest.mark.processes
@pytest.mark.one_database
def test_nor_does_it_as_a_participant(url, installation, participant, tmp_path):
    run_schemathesis(url, participant, tmp_path, {}, examples=8)
