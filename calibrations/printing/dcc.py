"""The certificate as XML, by PTB's DCC 3.3.0. Elements stand in the order that its schema has."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, indent, tostring

from calibrations.document import chain
from calibrations.document.checks import DECISION_RULE, EPA
from calibrations.document.readings import instrument_name
from calibrations.document.schema import Customer, Document, Laboratory
from calibrations.printing import statements
from calibrations.printing.dcc_elements import Part, dcc, given, quantity, real, words
from calibrations.printing.dcc_results import measurement_results, verdict
from calibrations.printing.record import Record
from instruments.series.schema import Conditions, Contact, Instrument

UNKNOWN_COUNTRY = "ZZ"
"""The schema needs a country. ISO 3166 leaves this code to its users; only a draft can have it."""


def dcc_xml(record: Record) -> bytes:
    """The whole certificate, indented, in UTF-8."""
    document = record.document
    method = dcc(
        "usedMethod",
        words("name", "Direct comparison with an ozone standard"),
        words("description", statements.method(document, record.outcome)),
        dcc("norm", "ISO/TS 28037"),
        given("reference", document.procedure),
    )
    conditions = list(_conditions(document.conditions or Conditions()))
    results = dcc(
        "measurementResults",
        dcc("usedMethods", method),
        dcc("measuringEquipments", _standard(document)),
        dcc("influenceConditions", *conditions) if conditions else None,
        *measurement_results(record),
    )
    root = dcc("digitalCalibrationCertificate", _administration(record), results)
    root.set("schemaVersion", "3.3.0")
    indent(root)
    xml: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return xml + b"\n"


def _administration(record: Record) -> Element:
    document, content = record.document, record.content
    software = dcc("software", words("name", "qmk1"), dcc("release", content.software))
    candidate = document.instruments.candidate
    item = dcc(
        "item",
        words("name", instrument_name(candidate, "Ozone photometer")),
        words("description", document.condition),
        *_identity(candidate),
    )
    approver = dcc(
        "respPerson",
        dcc("person", words("name", content.approver or "Not yet approved")),
        dcc("role", "Approver"),
        dcc("mainSigner", "true" if content.approver else "false"),
    )
    operator = None
    if (name := words("name", document.operator)) is not None:
        operator = dcc("respPerson", dcc("person", name), dcc("role", "Operator"))
    laboratory = _party("contact", document.laboratory.title, document.laboratory)
    return dcc(
        "administrativeData",
        dcc("dccSoftware", software),
        _core(record),
        dcc("items", item),
        dcc("calibrationLaboratory", laboratory),
        dcc("respPersons", approver, operator),
        _party("customer", document.customer.name, document.customer),
        dcc("statements", *_statements(record)),
    )


def _core(record: Record) -> Element:
    document, content = record.document, record.content
    amended = None
    if content.replaces:
        # The new certificate is whole in itself, which the schema calls a substitution.
        replaced = dcc("replacedUniqueIdentifier", content.replaces.number)
        amended = dcc("reportAmendedSubstituted", dcc("typeOfChange", "substituted"), replaced)
    digest = _identification("calibrationLaboratory", record.input_hash, "SHA-256 of the inputs")
    return dcc(
        "coreData",
        dcc("countryCodeISO3166_1", document.laboratory.country or UNKNOWN_COUNTRY),
        dcc("usedLangCodeISO639_1", "en"),
        dcc("mandatoryLangCodeISO639_1", "en"),
        dcc("uniqueIdentifier", content.number or f"draft-{record.input_hash[:16]}"),
        digest,
        given("receiptDate", document.received),
        given("beginPerformanceDate", document.date),
        given("endPerformanceDate", document.last_day),
        dcc("performanceLocation", "other" if document.location else "laboratory"),
        given("issueDate", content.issued),
        amended,
    )


def _identification(issuer: str, value: str, name: str) -> Element:
    parts = dcc("issuer", issuer), dcc("value", value), words("name", name)
    return dcc("identifications", dcc("identification", *parts))


def _identity(instrument: Instrument) -> list[Part]:
    maker, serial = words("name", instrument.manufacturer), (instrument.serial or "").strip()
    return [
        None if maker is None else dcc("manufacturer", maker),
        given("model", instrument.type),
        _identification("manufacturer", serial or "not stated", "Serial number"),
    ]


def _party(tag: str, name: str, party: Laboratory | Customer) -> Element:
    contact = party.contact or Contact()
    # An address is kept as it is written, since streets and postcodes cannot be told reliably.
    address = words("further", (party.address or "").strip() or "The address is not stated.")
    return dcc(
        tag,
        words("name", name),
        given("eMail", contact.email),
        given("phone", contact.telephone),
        dcc("location", given("countryCode", party.country), address),
    )


def _standard(document: Document) -> Element:
    standard, cited = document.instruments.standard, None
    if (certificate := document.traceability.certificate) and certificate.input_hash:
        cited = dcc(
            "certificate",
            words("referral", f"Calibration certificate of {certificate.laboratory}"),
            dcc("referralID", certificate.number),
            dcc("procedure", "SHA-256 of its inputs, as that certificate prints it"),
            dcc("value", certificate.input_hash),
        )
    return dcc(
        "measuringEquipment",
        words("name", instrument_name(standard, "Ozone standard")),
        words("description", chain.traceability_statement(document)),
        cited,
        *_identity(standard),
    )


def _conditions(conditions: Conditions) -> Iterator[Element]:
    for name, ends, unit in (
        ("Room temperature", conditions.room_temperature_c, r"\degreecelsius"),
        ("Room pressure", conditions.room_pressure_hpa, r"\hecto\pascal"),
    ):
        pairs = zip(("Lowest", "Highest"), ends or (), strict=False)
        if values := [quantity(end, real(at, unit)) for end, at in pairs if at is not None]:
            yield dcc("influenceCondition", words("name", name), dcc("data", *values))
    if (flow := conditions.sample_flow_l_min) is not None:
        value = quantity("Flow", real(flow, r"\litre\minute\tothe{-1}"))
        yield dcc("influenceCondition", words("name", "Sample flow"), dcc("data", value))
    if (air := words("text", conditions.zero_air)) is not None:
        yield dcc("influenceCondition", words("name", "Source of zero air"), dcc("data", air))


def _statements(record: Record) -> Iterator[Element]:
    document, outcome, content = record.document, record.outcome, record.content
    texts = [
        ("Synthetic data", statements.SYNTHETIC if document.synthetic else None),
        ("Draft", None if content.number else statements.DRAFT),
        ("Amendment", statements.amendment(content.replaces) if content.replaces else None),
        ("Accreditation", document.laboratory.accreditation),
        ("CIPM MRA", document.laboratory.cipm_mra),
        ("Place of the calibration", document.location),
        ("Traceability", chain.traceability_statement(document)),
        ("Scale", statements.scale(outcome)),
        ("Uncertainty", statements.COVERAGE),
        ("Adjustment", statements.adjustment(document, outcome)),
        ("Next calibration", statements.interval(document, outcome)),
        *(
            (finding.level.capitalize(), finding.message + (f" Reason: {why}" if why else ""))
            for finding, why in record.findings
        ),
        ("Note", document.note),
        ("Scope", statements.SCOPE),
    ]
    for name, text in texts:
        if (declaration := words("declaration", text)) is not None:
            yield dcc("statement", words("name", name), declaration)
    if outcome.passed is not None:
        yield dcc(
            "statement",
            words("name", "Conformity"),
            dcc("norm", EPA) if document.profile == "epa-2023" else None,
            words("declaration", statements.conformity(document, outcome), DECISION_RULE),
            verdict(outcome.passed),
            refType="basic_conformity",
        )
