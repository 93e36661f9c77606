"""The list of published results on the staff's history page."""

from comparisons.history import views
from tests.histories import printed

LEG = {"d_80": 0.1, "U_d_80": 1.0}


def test_a_page_holds_whole_comparisons_with_the_newest_first(staff, client_of, monkeypatch):
    monkeypatch.setattr(views, "COMPARISONS_A_PAGE", 2)
    printed(staff, "EXL", "2011-01")
    printed(staff, "OXL", "2013-02", first=LEG, second=LEG)
    own = printed(staff, "EXL", "2015-03").institute_id

    def labels(**query):
        return list(map(str, client_of(staff).get("/history/", query).context["legs"]))

    assert labels() == ["EXL (Mar-15)", "OXL (1) (Feb-13)", "OXL (2) (Feb-13)"]
    assert labels(page=2) == ["EXL (Jan-11)"]
    assert labels(institute=own) == ["EXL (Mar-15)", "EXL (Jan-11)"]
