"""The kinds of value that a study holds, and how each is read."""

import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import CoreSchema, core_schema

from radier.errors import InputError
from radier.study.quantities import as_text, is_quantity
from radier.study.units import convert

LARGEST = 1e24


class Reader(ABC):
    """Annotates a field with how its value is read, and in which unit it is held."""

    unit: str

    @abstractmethod
    def __call__(self, value: Any) -> Any: ...

    def json_schema(self) -> dict[str, Any]:
        """The JSON Schema of the values that it reads."""
        return {}

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        return self.json_schema()

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self)


@dataclass(frozen=True)
class Number(Reader):
    """A number within bounds. Text with a unit and pint quantities are converted to `unit`."""

    unit: str = "1"
    least: float = -LARGEST
    most: float = LARGEST
    whole: bool = False

    def __call__(self, value: Any) -> float:
        if isinstance(value, str):
            value = convert(value, self.unit)
        elif is_quantity(value) and not is_list(value):
            value = convert(as_text(value), self.unit)
        if not _is_number(value):
            raise ValueError(f"needs a number, not {describe(value)}")
        if not -math.inf < value < math.inf:
            raise ValueError(f"must be a finite number, not {value}")
        if value <= 0 < self.least:
            raise ValueError(f"must be greater than 0, not {self._show(value)}")
        if value < self.least:
            raise ValueError(f"must be at least {self._show(self.least)}, not {self._show(value)}")
        if value > self.most:
            in_mm = self.unit == "m" and value <= 1000 * self.most
            hint = f'; for mm, write it like "{value:g} mm"' if in_mm else ""
            raise ValueError(
                f"must be at most {self._show(self.most)}, not {self._show(value)}{hint}"
            )
        if self.whole and abs(value - round(value)) > 1e-9:
            raise ValueError(f"must be a whole number, not {value}")
        return int(round(value, 0)) if self.whole else float(value)

    def json_schema(self) -> dict[str, Any]:
        bounds = {"minimum": self.least, "maximum": self.most}
        return {
            "type": ["integer" if self.whole else "number", "string"],
            "pattern": r"^\s*[-+−]?\.?[0-9]",
            **{name: bound for name, bound in bounds.items() if abs(bound) < LARGEST},
        }

    def _show(self, value: Any) -> str:
        number = f"{value:.10g}" if abs(value) < 1e300 else "so large a number"
        return number if self.unit == "1" else f"{number} {self.unit}"


@dataclass(frozen=True)
class Several(Reader):
    """A list of items. With `single`, one item alone will do."""

    item: Reader
    least: int = 1
    most: int = 10_000
    single: bool = False

    @property
    def unit(self) -> str:  # type: ignore[override]
        return self.item.unit

    def __call__(self, value: Any) -> Any:
        if not is_list(value):
            if self.single:
                return self.item(value)
            raise ValueError(f"needs a list in square brackets, not {describe(value)}")
        items = list(value)
        if self.item is POLYGON and items and is_list(items[0]) and any(map(_is_number, items[0])):
            raise ValueError("needs a list of outlines; put one more pair of brackets round it")
        if not self.least <= len(items) <= self.most:
            short = len(items) < self.least
            wanted = f"at least {self.least}" if short else f"at most {self.most:,}"
            wanted = str(self.least) if self.least == self.most else wanted
            raise ValueError(f"needs {wanted} values, not {len(items):,}")
        return tuple(at_key(str(index), self.item, item) for index, item in enumerate(items))

    def json_schema(self) -> dict[str, Any]:
        item = self.item.json_schema()
        listed = {"type": "array", "items": item, "minItems": self.least, "maxItems": self.most}
        return {"anyOf": [item, listed]} if self.single else listed


@dataclass(frozen=True)
class Interval(Reader):
    """A least and a greatest number, in that order."""

    item: Number

    @property
    def unit(self) -> str:  # type: ignore[override]
        return self.item.unit

    def __call__(self, value: Any) -> tuple[float, float]:
        low, high = Several(self.item, 2, 2)(value)
        if low > high:
            raise ValueError(f"needs [least, greatest], but {low:g} is above {high:g}")
        return low, high

    def json_schema(self) -> dict[str, Any]:
        return Several(self.item, 2, 2).json_schema()


def at_key(key: str, read: Callable[..., Any], *arguments: Any) -> Any:
    """Read a value, naming its key in any error."""
    try:
        return read(*arguments)
    except InputError as error:
        raise error.within(key) from None
    except ValueError as error:
        raise InputError(str(error), key) from None


def is_list(value: Any) -> bool:
    """Whether it is a list, a tuple, a range or an array, and not text, a table or a section."""
    listed = isinstance(value, Iterable) and hasattr(value, "__len__")
    return listed and not isinstance(value, str | bytes | Mapping) and getattr(value, "ndim", 1) > 0


def as_written(value: Any) -> Any:
    """The value as a study file would hold it: arrays as lists, and pint quantities as text."""
    if isinstance(value, Mapping):
        return {key: as_written(item) for key, item in value.items()}
    if is_list(value):
        return [as_written(item) for item in value]
    if is_quantity(value):
        return as_text(value)
    return value.item() if hasattr(value, "item") else value


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def describe(value: Any) -> str:
    """A few words for a wrong value, to go in an error."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "a table"
    return "a list" if is_list(value) else repr(value)[:60]


def one_or_more(item: Any) -> BeforeValidator:
    """Lets one item of this type stand for a list of one."""
    return BeforeValidator(
        lambda value: value if is_list(value) or isinstance(value, Iterator) else [value],
        json_schema_input_type=item | list[item],
    )


def positive(unit: str) -> Number:
    return Number(unit, least=1e-18)


LENGTH = Number("m", 1e-6, 1e5)
STRESS = Number("kPa", 0.0)
POINT = Several(Number("m", -1e8, 1e8), 2, 2)
POLYGON = Several(POINT, 3, 3000)

Point = tuple[float, float]
Length = Annotated[float, LENGTH]
Modulus = Annotated[float, positive("kPa")]
Poisson = Annotated[float, Number("1", 0.0, 0.5)]
Ratio = Annotated[float, positive("1")]
Stress = Annotated[float, STRESS]
Place = Annotated[Point, POINT]
Polygon = Annotated[tuple[Point, ...], POLYGON]
Polygons = Annotated[tuple[tuple[Point, ...], ...], Several(POLYGON, 0, 200)]
Seed = Annotated[int, Number("1", 0, 2**31 - 1, whole=True)]
AsWritten = Annotated[Any, AfterValidator(as_written)]
"""A value whose unit depends on another key, so that it is read later."""
