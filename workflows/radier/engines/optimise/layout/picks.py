"""The choices about a layout that Optuna makes for each trial."""

from typing import TYPE_CHECKING

from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.space.sites import OFFSETS, Grid, spacing_steps

if TYPE_CHECKING:
    import optuna


def catalogues(rules: Rules) -> dict[str, tuple[float, ...]]:
    """The catalogues of diameters, by their groups' names. That of [optimise] has the name ""."""
    return {each.catalogue: each.diameters for each in rules.freedoms if each.diameters}


def diameter_key(catalogue: str) -> str:
    return f"diameter of {catalogue}" if catalogue else "diameter"


def pick_diameters(trial: "optuna.Trial", rules: Rules) -> dict[str, float]:
    every = catalogues(rules).items()
    return {name: trial.suggest_categorical(diameter_key(name), sizes) for name, sizes in every}


def pick_grid(trial: "optuna.Trial", rules: Rules) -> Grid | None:
    if not rules.settings.grid_spacing:
        return None
    low, high, step = spacing_steps(rules)
    spacing = round(trial.suggest_float("grid_spacing", low, high, step=step), 8)
    return Grid(spacing, trial.suggest_categorical("grid_offset", list(OFFSETS)))
