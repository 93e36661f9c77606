"""What the API's file routes take and give."""

from typing import Any

from django.http import QueryDict
from rest_framework import serializers

from comparisons.document.schema import RUN_NAMES
from comparisons.importing.target import Answers
from comparisons.models import Attachment
from reading.choices import Choices, Use
from reading.decoding import ENCODINGS
from reading.measurements.units import UNITS
from reading.moments import ORDERS
from reading.problems import InvalidInput, Problem
from reading.schema import quote

_COLUMN = (
    r"^[1-9][0-9]{0,3}=(nominal|time|point|repeat|instrument|k|ignore"
    r"|([xsuU]|u[r%2]|s2):[A-Za-z0-9 ()_-]{1,60})$"
)


def _lines(about: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=about)


def _numbers(*, optional: bool = True) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), allow_null=optional)


class ReadingQuery(serializers.Serializer[None]):
    table = serializers.IntegerField(min_value=1, required=False, help_text="Which of several.")
    column = serializers.ListField(
        child=serializers.RegexField(_COLUMN, trim_whitespace=False),
        required=False,
        help_text="What a column holds, by its number from 1: `3=s:NS`, `5=ignore`.",
    )
    unit = serializers.ChoiceField(UNITS, required=False, help_text="Overrides the headers.")
    coverage_factor = serializers.FloatField(min_value=1, max_value=20, required=False)
    decimal_mark = serializers.ChoiceField((".", ","), required=False)
    date_order = serializers.ChoiceField(ORDERS, required=False)
    instrument = serializers.CharField(
        max_length=200, required=False, help_text="Read only its rows of a long table."
    )
    missing = serializers.CharField(
        max_length=40, required=False, help_text="Leave out the rows that have this for a value."
    )
    encoding = serializers.ChoiceField(list(ENCODINGS), required=False)
    repeat = serializers.IntegerField(
        min_value=1, required=False, help_text="The official one. Default: the last complete one."
    )

    @classmethod
    def checked(cls, query: QueryDict) -> dict[str, Any]:
        """A misspelt or repeated parameter is named, since a reading may hang on it."""
        known = cls().fields
        for key, values in query.lists():
            if key not in known or (key != "column" and len(values) > 1):
                cause = "is repeated" if key in known else "is not known"
                raise InvalidInput(Problem(f"The parameter {quote(key)}", cause))
        form = cls(data={k: v if k == "column" else v[0] for k, v in query.lists()})
        form.is_valid(raise_exception=True)
        return dict(form.validated_data)


class UploadQuery(ReadingQuery):
    name = serializers.CharField(max_length=200, required=False, help_text="The file's name.")
    slot = serializers.ChoiceField(
        list(RUN_NAMES), required=False, help_text="The one run that is taken from the file."
    )


def answers_of(given: dict[str, Any]) -> Answers:
    """The checked query as the reader's choices. The query numbers columns from 1."""
    pairs = (text.partition("=") for text in given.get("column", ()))
    columns = {int(number) - 1: Use.parse(use) for number, _, use in pairs}
    rest = {key: value for key, value in given.items() if key not in ("column", "name", "slot")}
    return Answers(Choices(columns=columns, **rest))


class ReadSeriesSerializer(serializers.Serializer[None]):
    label = serializers.CharField()  # type: ignore[assignment]
    x = _numbers(optional=False)
    s = _numbers()
    u = _numbers()


class ReadTableSerializer(serializers.Serializer[None]):
    """The JSON of the `read_table` command, in nmol/mol."""

    nominal = _numbers()
    series = ReadSeriesSerializer(many=True)
    notes = _lines("What was assumed, and then the warnings.")
    warnings = _lines("What was read as written, but looks wrong.")
    repeats = serializers.IntegerField()
    official_repeat = serializers.IntegerField()


class FileChangeSerializer(serializers.Serializer[None]):
    place = serializers.CharField()
    before = serializers.CharField(allow_blank=True)
    after = serializers.CharField(allow_blank=True)


class FilePreviewSerializer(serializers.Serializer[None]):
    sha256 = serializers.CharField()
    notes = _lines("What was assumed.")
    warnings = _lines("What was read as written, but looks wrong.")
    left_out = _lines("What the file holds, and this account may not write.")
    changes = FileChangeSerializer(many=True, help_text="Every value that saving changes.")


class KeptFileSerializer(serializers.Serializer[Attachment]):
    id = serializers.IntegerField()
    slot = serializers.CharField(allow_blank=True, help_text="Empty for a whole form.")
    name = serializers.CharField(source="file.name")
    size = serializers.IntegerField(source="file.size")
    sha256 = serializers.CharField(source="file.sha256")
    created = serializers.DateTimeField()


class SavedFileSerializer(FilePreviewSerializer):
    file = KeptFileSerializer()
