"""The `qmk1-budget/1` document. A `Budget` that exists can be evaluated."""

import difflib
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationError, ValidationInfo, field_validator, model_validator
from pydantic_core import InitErrorDetails

from analysis.budgets import models, units
from analysis.budgets.distributions import Distribution, from_half_width
from analysis.budgets.models import MODELS, Kind, ModelName
from analysis.budgets.propagation import Component, Correction, Estimate, Inputs, propagate
from analysis.budgets.units import Dimension, Unit
from instruments.budgets.places import name_place
from reading.problems import Path
from reading.schema import LARGEST_NUMBER, Flag, Name, Number, Strict, Text, parse, quote

FORMAT = "qmk1-budget/1"
MOST_SOURCES = 20
SMALLEST_VALUE = 1e-30

Size = Annotated[Number, Field(ge=0)]
Faults = Iterator[tuple[Path, str]]


def _refuse(faults: Faults) -> None:
    """Raise faults at their own paths, which pydantic prefixes with that of the budget."""
    details = [
        InitErrorDetails(type="value_error", loc=path, input=None, ctx={"error": cause})
        for path, cause in faults
    ]
    if details:
        raise ValidationError.from_exception_data("Budget", details)


def _unit_faults(text: str | None, dimension: Dimension, path: Path) -> Faults:
    if dimension.find(text or ""):
        return
    if not (text or "").strip():
        cause = "is missing"
    elif other := units.dimension_of(text or ""):
        cause = f"{quote(text)} is the unit of {other.name}, not of {dimension.name}"
    else:
        cause = f"{quote(text)} is not a known unit"
    yield (*path, "unit"), f"{cause}; use {dimension.choices}"


class Source(Strict):
    """One source of uncertainty, given as exactly one of `u`, `half_width`, and `U` with `k`."""

    name: Name = ""
    distribution: Distribution = "normal"
    u: Number | None = None
    half_width: Number | None = None
    U: Number | None = None
    k: Number | None = None
    unit: Name | None = None
    """Where absent, that of the quantity. "%" is a percentage of the quantity's value."""

    @property
    def figures(self) -> dict[str, float]:
        """Those of u, the half-width and U that are given. A sound source has one."""
        given = {"u": self.u, "half_width": self.half_width, "U": self.U}
        return {key: figure for key, figure in given.items() if figure is not None}

    @property
    def standard(self) -> float:
        """The standard uncertainty, in the source's own unit."""
        if self.half_width is not None:
            return from_half_width(self.distribution, self.half_width)
        return self.u if self.u is not None else (self.U or 0.0) / (self.k or 1.0)

    def _faults(self) -> Faults:
        if not self.figures:
            yield (), "has no uncertainty; give u, half_width, or U with k"
        if len(self.figures) > 1:
            yield (), f"has {' and '.join(self.figures)}; give only one of them"
        for key, figure in self.figures.items():
            if figure < 0:
                yield (key,), f"must not be negative, but is {figure:g}"
        if self.half_width is not None and self.distribution == "normal":
            yield (
                ("distribution",),
                "a normal distribution has no half-width; choose a rectangular, triangular or "
                "arcsine one, or give an expanded uncertainty with its k",
            )
        if self.U is not None and self.k is None:
            yield ("k",), "is missing; an expanded uncertainty needs it"
        elif self.U is None and self.k is not None:
            yield ("k",), "belongs to an expanded uncertainty U, and none is given"
        elif self.k is not None and self.k < 1:
            yield ("k",), f"must be at least 1, but is {self.k:g}"

    @model_validator(mode="after")
    def _check(self) -> Self:
        _refuse(self._faults())
        return self


class Term(Source):
    """A further term, for what the model's equation does not hold."""

    kind: Kind

    @property
    def dimension(self) -> Dimension:
        return units.FRACTION if self.kind == "absolute" else units.RATIO

    def unit_in(self, model: models.Model) -> Unit:
        """The term's own unit, or else the usual one for its kind in this model."""
        usual = model.unit if self.kind == "absolute" else units.RATIO.base
        return self.dimension.find(self.unit or "") or usual

    def factor_in(self, model: models.Model) -> float:
        """The size of its unit in that of the model's result, or as a plain ratio."""
        return self.unit_in(model).factor / (model.unit.factor if self.kind == "absolute" else 1)

    def correction(self, model: models.Model) -> Correction:
        """The term as the mathematics takes it, in the model's unit."""
        u = self.standard * self.factor_in(model)
        return Correction(self.kind, Component(self.name, self.distribution, u))


class Quantity(Strict):
    """One input of the measurement equation, with its sources of uncertainty."""

    value: Number | None = None
    unit: Name | None = None
    conventional: Flag | None = None
    """Listed, but left out: both instruments of a comparison share it."""
    sources: Annotated[list[Source], Field(max_length=MOST_SOURCES)]

    def unit_in(self, dimension: Dimension) -> Unit:
        """The stated unit, or else the base unit of the dimension."""
        return dimension.find(self.unit or "") or dimension.base

    def source_unit(self, source: Source, dimension: Dimension) -> Unit:
        """A source has the quantity's unit, unless it names another or is in per cent."""
        if not source.unit:
            return self.unit_in(dimension)
        return dimension.find(source.unit) or units.PERCENT

    def estimate(self, quantity: models.Quantity) -> Estimate:
        """The value and each source's u, in base units."""
        dimension = quantity.dimension
        stated = self.unit_in(dimension).to_base(self.value or 0.0)
        value = stated if quantity.fixed is None else float(quantity.fixed)
        components = []
        for source in self.sources:
            unit = self.source_unit(source, dimension)
            u = source.standard * unit.factor * (1 if unit in dimension.units else value)
            components.append(Component(source.name, source.distribution, u))
        return Estimate(quantity, value, tuple(components), bool(self.conventional))

    def faults(self, quantity: models.Quantity, path: Path) -> Faults:
        """Units that do not fit, and a value that cannot be right."""
        yield from _unit_faults(self.unit, quantity.dimension, path)
        for number, source in enumerate(self.sources):
            of_value = source.unit == "%" and quantity.fixed is None
            if source.unit and not of_value:
                yield from _unit_faults(source.unit, quantity.dimension, (*path, "sources", number))
        if self.conventional and quantity.kind == "absolute":
            yield (*path, "conventional"), "an instrument's own noise is shared with no other"
        if cause := self._value_fault(quantity):
            yield (*path, "value"), cause

    def _value_fault(self, quantity: models.Quantity) -> str | None:
        if self.value is None:
            return "is missing" if quantity.fixed is None else None
        if quantity.fixed == 0 and self.value:
            return "this quantity has no value; give its size as a source of uncertainty"
        if not (unit := quantity.dimension.find(self.unit or "")):
            return None
        value = unit.to_base(self.value)
        if quantity.positive and value <= 0:
            least = f"{unit.from_base(0):g} {unit.symbol}".strip()
            return f"must be above {least}, but is {self.value:g}"
        if value < 0:
            return f"must not be negative, but is {self.value:g}"
        if 0 < value < SMALLEST_VALUE:
            return f"{self.value:g} is too small to compute with"
        return None


class Declared(Strict):
    """Figures that a protocol or a publication fixes. They are used in place of the computed."""

    absolute: Size | None = None
    relative: Size | None = None
    alpha: Size | None = None
    source: Name | None = None


class Budget(Strict):
    """An uncertainty budget: a measurement model, its inputs, and any further terms."""

    format: Literal["qmk1-budget/1"]
    name: Name = ""
    model: ModelName
    quantities: Annotated[dict[Name, Quantity], Field(max_length=20)]
    terms: Annotated[list[Term], Field(max_length=MOST_SOURCES)] = []
    declared: Declared | None = None
    note: Text | None = None

    @field_validator("quantities")
    @classmethod
    def _in_the_models_order(
        cls, quantities: dict[str, Quantity], info: ValidationInfo
    ) -> dict[str, Quantity]:
        """PostgreSQL does not keep the order of an object's keys. Unknown names go last."""
        model = MODELS.get(info.data.get("model", ""))
        names = [each.name for each in model.quantities] if model else []
        return {name: quantities[name] for name in names if name in quantities} | quantities

    def inputs(self) -> Inputs:
        """What the mathematics takes: base units and standard uncertainties."""
        model = MODELS[self.model]
        return Inputs(
            model,
            tuple(self.quantities[each.name].estimate(each) for each in model.quantities),
            tuple(term.correction(model) for term in self.terms),
        )

    def _faults(self) -> Faults:
        model = MODELS[self.model]
        names = [quantity.name for quantity in model.quantities]
        for name in self.quantities:
            if name not in names:
                close = difflib.get_close_matches(name.lower(), names, n=1)
                hint = f"is it “{close[0]}”?" if close else f"it has {', '.join(names)}"
                yield ("quantities", name), f"is not in the {model.name} model; {hint}"
        for quantity in model.quantities:
            path = ("quantities", quantity.name)
            if quantity.name in self.quantities:
                yield from self.quantities[quantity.name].faults(quantity, path)
            else:
                yield path, f"is missing; the {model.name} model needs it"
        for number, term in enumerate(self.terms):
            if term.unit:
                yield from _unit_faults(term.unit, term.dimension, ("terms", number))
        if self.declared and not model.ozone:
            yield ("declared",), "only an ozone budget can have declared figures"

    def _result_faults(self) -> Faults:
        result = propagate(self.inputs())
        if not max(result.u_with_conventional, abs(result.value)) <= LARGEST_NUMBER:
            yield (), "the result is too large to mean anything; check the values and their units"
        elif result.value <= 0:
            yield ("quantities", "hno3", "value"), "leaves no nitrogen dioxide in the mixture"

    @model_validator(mode="after")
    def _check(self) -> Self:
        _refuse(self._faults())
        _refuse(self._result_faults())
        return self


def parse_budget(data: object) -> Budget:
    """Check a budget, or raise `InvalidInput` with every problem named."""
    return parse(Budget, data, lambda path: name_place(data, path))
