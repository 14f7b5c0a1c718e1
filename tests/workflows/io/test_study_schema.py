import json
import tomllib

import jsonschema
import pytest

from helpers.small_raft import small_study
from radier.cli.examples import shipped
from radier.engines.verify.cases import reference_cases
from radier.io.formats.study_schema import study_schema
from radier.kinds.saving import as_toml

VALIDATOR = jsonschema.Draft7Validator(study_schema())


def test_the_command_writes_a_valid_schema(run, tmp_path):
    assert [run("schema", "-o", "radier.json")[0] for _ in range(2)] == [0, 2]
    schema = json.loads((tmp_path / "radier.json").read_text())
    jsonschema.Draft7Validator.check_schema(schema)
    assert schema == json.loads(run("schema")[1])


def test_every_shipped_study_validates():
    for name, folder in shipped().items():
        VALIDATOR.validate(tomllib.loads((folder / f"{name}.toml").read_text("utf-8")))
    VALIDATOR.validate(tomllib.loads(as_toml(small_study())))


def test_every_reference_case_validates():
    for case in reference_cases():
        VALIDATOR.validate(case.study)


def test_files_and_their_options_are_known():
    VALIDATOR.validate(
        {
            "soil": {"layers": "ground.csv", "poisson": 0.3, "raft_depth": "2 m"},
            "raft": {"outline": "plan.dxf", "layer": "RAFT", "units": "mm"},
            "piles": {"table": "piles.xlsx", "sheet": 2, "columns": {"rake": False}},
            "loads": [{"table": "r.csv", "joints": "j.csv", "horizontal": False}],
            "ground_movement": {"profile": "profile.csv"},
            "sweep": {"cases": "cases.csv", "piles": {"length": {"from": 9, "to": 12, "step": 1}}},
        }
    )


@pytest.mark.parametrize(
    "text",
    [
        "piles.lenght = 10",
        "piles.length = -1",
        'soil.modulus = "stiff"',
        'raft.element = "quad"',
        "raft.rectangle = [1, 2, 3]",
        "loads = { pressure = 1 }",
        'kind = "bridge"',
        'kind = "beam"\nraft.radius = 3',
        "beam.length = 3",
        'sweep."piles.length" = { from = 1, too = 2 }',
    ],
)
def test_mistakes_do_not_validate(text):
    assert not VALIDATOR.is_valid(tomllib.loads(text))
