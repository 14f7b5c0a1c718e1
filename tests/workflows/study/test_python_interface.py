"""Studies as a script builds them: public names, signatures, pint quantities, saving."""

import inspect
import subprocess
import sys
from typing import get_args

import numpy as np
import pint
import pytest

import radier
from helpers.small_raft import small_study
from radier.cli.examples import shipped
from radier.kinds.registry import KINDS, kind_named
from radier.study.keys import unit_of
from radier.study.section import Section
from radier.study.sources import FromFile

UNITS = pint.UnitRegistry()
UNITS.define("smoot = 1.7018 m")
Q = UNITS.Quantity


def sections_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Section):
        yield annotation
        for field in annotation.model_fields.values():
            yield from sections_in(field.annotation)
    for part in get_args(annotation):
        yield from sections_in(part)


SECTIONS = {
    section
    for root in (radier.AnyStudy, radier.Sweep, radier.Range, radier.Distribution)
    for section in sections_in(root)
}


def a_beam():
    return radier.BeamStudy(
        beam=radier.beam.Beam(length=10, EI=1e5),
        supports=[radier.beam.Support(at=0), radier.beam.Support(at=10)],
        loads=[radier.beam.Load(from_=5, to=10, distributed=8)],
    )


def test_every_section_of_every_kind_is_public():
    spaces = (radier, radier.beam, radier.frame, radier.plane, radier.cavity)
    public = [getattr(space, name) for space in spaces for name in space.__all__]
    assert [section for section in SECTIONS if section not in public] == []
    assert set(get_args(radier.AnyStudy)) == {kind_named(name).schema for name in KINDS}


def test_importing_the_package_loads_no_library():
    script = "import sys, radier; sys.exit(bool({'numpy', 'pydantic'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_every_key_is_described_with_its_unit():
    spelled = {"deg": "degrees", "kN/m3": "kN/m³", "kN m2": "kN m²"}
    options = {section._options for section in SECTIONS if issubclass(section, FromFile)}
    for section in SECTIONS | options:
        for name, field in section.model_fields.items():
            assert (field.description or "").endswith("."), (section, name)
            if (unit := unit_of(section, name)) != "1" and name != "combinations":
                assert f"in {spelled.get(unit, unit)}" in field.description, (section, name)


def test_signatures_show_the_keys_before_and_after_first_use():
    class Fresh(radier.Soil):
        pass

    for _ in range(2):
        keys = inspect.signature(Fresh).parameters
        assert {"modulus", "poisson", "layers", "table", "sheet"} <= set(keys)
        assert str in get_args(keys["modulus"].annotation)
        assert keys["model"].default == "elastic"
        Fresh(modulus=1e4, poisson=0.3)
    assert inspect.signature(radier.Grid).parameters["nx"].default is inspect.Parameter.empty
    assert radier.Grid in get_args(inspect.signature(radier.Piles).parameters["grid"].annotation)
    for section in SECTIONS:
        names = {name.rstrip("_") for name in inspect.signature(section).parameters}
        assert names >= set(section.model_fields)


def test_a_beam_built_in_python_is_stored_as_a_beam(tmp_path):
    result = radier.solve(a_beam())
    assert result.support_reaction.values == pytest.approx([10, 30])  # 40 kN at three quarters
    radier.export(result, tmp_path / "supports.csv", table="supports")
    a_beam().save(tmp_path / "beam.toml")
    assert radier.load(tmp_path / "beam.toml") == a_beam()


def test_from_cannot_be_given_twice():
    with pytest.raises(radier.InputError, match="together with from"):
        radier.beam.Load(from_=1, distributed=1, **{"from": 2})


@pytest.mark.parametrize(
    ("section", "key", "quantity", "held"),
    [
        (radier.Rates, "pile_count", Q(25, "percent"), 0.25),
        (radier.Output, "gauge_length", Q(600, "mm"), 0.6),
        (radier.Output, "gauge_length", Q(2, "smoot"), 3.4036),
        (radier.Output, "load_steps", Q(7), 7),
        (radier.Output, "probes", Q(np.array([[1, 2]]), "ft"), ((0.3048, 0.6096),)),
        (radier.Output, "probes", [[Q(1, "km"), "2 cm"]], ((1000.0, 0.02),)),
        (radier.Interface, "cohesion", Q(30, "MPa"), 30_000.0),
        (radier.Interface, "cohesion", Q([1, 2], "N/mm**2"), (1000.0, 2000.0)),
        (radier.frame.Springs, "ry", Q(2, "MN m/rad"), 2000.0),
        (radier.frame.CrossSection, "EI", Q(1e12, "N mm**2"), 1000.0),
        (radier.Optimise, "timeout", Q(2, "min"), 120.0),
    ],
)
def test_pint_quantities_are_converted(section, key, quantity, held):
    assert getattr(section(**{key: quantity}), key) == held


def test_angles_keep_their_unit():
    for angle in (Q(30, "deg"), Q(np.pi / 6, "rad")):
        assert radier.Ring(radius=1, count=3, start_angle=angle).start_angle == pytest.approx(30)


@pytest.mark.parametrize(
    ("key", "quantity"),
    [
        ("radius", Q(3, "kPa")),
        ("radius", Q(3, "kg")),
        ("radius", Q(3)),
        ("radius", Q(3, "degC")),
        ("start_angle", Q(3)),  # which pint itself would take for radians
        ("count", Q(3, "rad")),
    ],
)
def test_a_quantity_of_the_wrong_kind_is_refused(key, quantity):
    with pytest.raises(radier.InputError, match=rf"{key}: .* has the wrong unit"):
        radier.Ring(**{"radius": 1, "count": 3, key: quantity})


def test_quantities_in_values_sweeps_and_limits(tmp_path):
    study = a_beam().with_values({"loads.0.distributed": Q(16, "N/mm")})
    assert study.loads[0].distributed == 16
    sweep = radier.Sweep(
        values={
            "loads.0.distributed": Q([8000, 16000], "N/m"),
            "beam.EI": radier.Range(start=Q(100, "MN m**2"), to=2e5, count=2),
        },
        limits={"settlement_max": radier.Limit(max=Q(5, "mm"))},
    )
    grid = radier.sweep(study, sweep)
    assert grid.beam_EI.values.tolist() == [1e5, 2e5]
    assert grid.total_load.sel(beam_EI=1e5).values == pytest.approx([40, 80])
    search = {"minimise": "moment_max", "ranges": {"beam.length": (Q(10, "m"), Q(40, "ft"))}}
    study = study.with_values({"sweep": sweep, "optimise": search})
    study.save(tmp_path / "study.toml")
    assert radier.load(tmp_path / "study.toml") == study
    assert study.sweep["limits"] == {"settlement_max": {"max": "0.005 m"}}


def test_an_uncertain_value_may_be_a_quantity():
    load = radier.Distribution(distribution="uniform", min=Q(7000, "N/m"), max=Q(9000, "N/m"))
    sweep = radier.Sweep(values={"loads.0.distributed": load}, samples=radier.Samples(count=4))
    totals = radier.sweep(a_beam(), sweep).total_load.values
    assert len(totals) == 4
    assert ((totals >= 35) & (totals <= 45)).all()


@pytest.mark.parametrize("name", shipped())
def test_every_shipped_study_loads_back_equal(name, tmp_path):
    study = radier.load(shipped()[name] / f"{name}.toml")
    study.save(tmp_path / "saved.toml")
    assert radier.load(tmp_path / "saved.toml") == study


def test_saving_overwrites_only_if_asked(tmp_path):
    path, other = tmp_path / "study.toml", small_study().with_values({"title": 'a "second"\none'})
    small_study().save(path)
    with pytest.raises(radier.InputError, match="exists"):
        other.save(path)
    assert radier.load(path) == small_study()
    other.save(path, overwrite=True)
    assert radier.load(path) == other
    with pytest.raises(radier.InputError, match=r"must end in \.toml"):
        other.save(tmp_path / "study.nc")


@pytest.mark.parametrize(
    "values",
    [{"optimise": {"scenarios": [{"raft.zones": None}]}}, {"sweep": {"title": ["a", None]}}],
)
def test_what_a_file_cannot_hold_is_refused(values, tmp_path):
    with pytest.raises(radier.InputError, match="cannot"):
        small_study().with_values(values).save(tmp_path / "study.toml")
    assert not list(tmp_path.iterdir())
