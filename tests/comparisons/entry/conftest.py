import pytest

from comparisons import register
from tests.tabs import Tab


@pytest.fixture
def begun(institute, participant, client_of):
    """Protocol B with no run. The national standard's serial number has an O for a 0."""
    comparison = register.start(institute, "B", by=participant)
    names = {"instruments-national-serial": "SRP9O", "instruments-transfer-serial": "T1234"}
    assert Tab(client_of(participant), comparison, "details").save(**names) == 302
    return comparison
