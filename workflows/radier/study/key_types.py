"""How a key of a study is declared: what it accepts, what it holds, and what it means.

    modulus: Scalar[Modulus] = about("Young's modulus of the ground, in kPa.")

A type checker lets the constructor take any `Quantity` for this key, such as "30 MPa", and knows
that the attribute is a float. Pydantic sees only `Modulus`, which reads and checks the value.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Annotated, Any, Generic, Protocol, SupportsFloat, TypeVar

from pydantic import Field

Held = TypeVar("Held")
Given = TypeVar("Given")


class Array(Protocol):
    """A NumPy array, a pandas series, or a pint quantity that holds an array."""

    @property
    def ndim(self) -> int: ...

    def __len__(self) -> int: ...


Quantity = float | str | SupportsFloat
"""A number in Radier's units, text with a unit, a NumPy number or a pint quantity."""
Quantities = Sequence[Quantity] | Array
Rows = Sequence[Quantities] | Array
Label = str | int
FileName = str | PathLike[str]
Keys = Mapping[str, Any]
"""A section written as a dict."""


@dataclass(frozen=True, eq=False)
class Accepts:
    """Marks a field with the type that its constructor takes, for `inspect.signature`."""

    given: Any


if TYPE_CHECKING:

    class Key(Generic[Held, Given]):
        """Type checkers take a field's argument from `__set__`, and its value from `__get__`."""

        def __get__(self, section: object, owner: type | None = None) -> Held: ...

        def __set__(self, section: object, value: Given | None) -> None: ...

else:

    class Key:
        def __class_getitem__(cls, types):
            held, given = types
            return Annotated[held, Accepts(given)]


Scalar = Key[Held, Quantity]
Vector = Key[Held, Quantities]
ScalarOrVector = Key[Held, Quantity | Quantities]
Matrix = Key[Held, Rows]
Labels = Key[Held, Label | Sequence[Label] | Array]
Table = Key[Held, Held | Keys]
Tables = Key[tuple[Held, ...], Sequence[Held | Keys]]


def about(
    description: str,
    *,
    default: Any = ...,
    default_factory: Callable[[], Any] | None = None,
    min_length: int | None = None,
    max_length: int | None = None,
) -> Any:
    """A field with its description, which the reference and the JSON Schema both show.

    The description gives the unit, and says what leaving the key out means. Where that is a plain
    default, or is not allowed, a sentence that says so is added here.
    """
    lengths: dict[str, Any] = {"min_length": min_length, "max_length": max_length}
    if default_factory:
        return Field(default_factory=default_factory, description=description, **lengths)
    if default is ... and "required" not in description:
        description += " It is required."
    elif isinstance(default, str | int | float) and "left out" not in description:
        description += f" It is {json.dumps(default).removesuffix('.0')} if left out."
    return Field(default, description=description, **lengths)
