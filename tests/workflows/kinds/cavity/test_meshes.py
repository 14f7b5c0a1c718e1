"""Meshes that users bring, sound and unsound."""

import meshio
import numpy as np
import pytest

import radier
from helpers.mechanics import assert_close
from helpers.openings import STRESS, UNEVEN, ball, round_a_sphere, solve, study_of, tensors
from radier.kinds.saving import as_toml

PROBES = np.array([[1.2, 0.9, 0.8], [0, 0, -3]])
POINTS, TRIANGLES = ball("triangle6")
MIRRORED = [0, 2, 1, 5, 4, 3]


@pytest.fixture
def saved(tmp_path):
    def save(points, cells, name="cavern.vtu", file_format=None, **data):
        cells = cells if isinstance(cells, list) else [("triangle6", cells)]
        meshio.write(tmp_path / name, meshio.Mesh(points, cells, **data), file_format)
        return {"mesh": str(tmp_path / name)}

    return save


def with_point(place):
    points = POINTS.copy()
    points[TRIANGLES[0, 0]] = place
    return points


def pair(shift, scale=1):
    return np.vstack([POINTS, scale * POINTS + shift]), np.vstack(
        [TRIANGLES, TRIANGLES + len(POINTS)]
    )


@pytest.mark.parametrize("cell", ["quad8", "quad9", "triangle6"])
def test_curved_cells_give_the_spheres_answer(saved, cell):
    points, cells = ball(cell, 0.6)
    result = solve(saved(points, [(cell, cells)]), PROBES, stress=UNEVEN)
    movements, stresses = round_a_sphere(PROBES, tensors(UNEVEN), 0.2)
    assert_close(result.probe_displacement, movements, 0.01)
    assert_close(tensors(result.probe_stress), stresses, 0.003)


@pytest.mark.parametrize(
    "name",
    ["a.vtk", "a.xdmf", "a.inp", "a.med", "a.nas", "a.mesh", "a.stl", "a.obj", "a.off", "a.ply"],
)
def test_every_format_is_read(saved, name):
    corners = np.vstack([np.eye(3), np.zeros(3)])
    faces = np.array([[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]], dtype=np.int32)
    mesh = study_of(saved(corners, [("triangle", faces)], name)).cavity.mesh
    assert np.array(mesh.points)[np.array(mesh.cells)].tolist() == corners[faces].tolist()


def test_normals_units_and_survey_coordinates_change_nothing(saved):
    usual = solve(saved(POINTS, TRIANGLES), PROBES, stress=UNEVEN)
    mixed = np.where(np.arange(len(TRIANGLES))[:, None] % 3, TRIANGLES, TRIANGLES[:, MIRRORED])
    site = np.array([5e5, 4e6, -30])
    for cells in (mixed, TRIANGLES[:, MIRRORED]):
        cavity = saved(1e3 * (POINTS + site), cells) | {"units": "mm"}
        result = solve(cavity, PROBES + site, stress=UNEVEN)
        assert_close(result.probe_displacement, usual.probe_displacement, 1e-4)


def test_two_openings_in_one_file_with_opposite_normals(saved):
    points, cells = pair([50, 0, 0])
    cells[: len(TRIANGLES)] = TRIANGLES[:, MIRRORED]
    result = solve(saved(points, cells), [[0, 2, 0], [50, 2, 0]])
    assert_close(result.probe_displacement[:, 1], [-1.5e-4] * 2, 0.01)


def test_a_body_of_mixed_flat_cells_is_exact(saved):
    corners = np.array([[0, 0, 0], [2, 0, 0], [2, 1.5, 0], [0, 2, 0], [0.7, 1.1, 1.3]])
    cells = [("quad", [[0, 1, 2, 3]]), ("triangle", [[0, 1, 4], [2, 1, 4], [2, 3, 4], [3, 0, 4]])]
    result = solve(
        None, [[1, 1, 0.4]], 0.2, 0, body=saved(corners, cells), loads=[{"pressure": 50}]
    )
    assert_close(result.probe_stress[0], [50, 50, 50, 0, 0, 0], 1e-4)


def test_gmsh_groups_name_parts_even_where_they_overlap(saved):
    roof = TRIANGLES[POINTS[TRIANGLES, 2].mean(axis=1) > 0]
    tags = [np.repeat([1, 2], [len(TRIANGLES), len(roof)])]
    data = {"cell_data": {"gmsh:physical": tags, "gmsh:geometrical": tags}}
    data["field_data"] = {"rest": np.array([1, 2]), "roof": np.array([2, 2])}
    cavity = saved(POINTS, np.vstack([TRIANGLES, roof]), "a.msh", "gmsh22", **data)
    result = solve(cavity, loads=[{"on": "roof", "pressure": STRESS}])
    assert result.volume_loss == pytest.approx(0.9e-3, rel=0.003)


def test_a_study_keeps_its_mesh_without_the_file(saved, tmp_path):
    study = study_of(saved(POINTS, TRIANGLES))
    (tmp_path / "cavern.vtu").unlink()
    (tmp_path / "study.toml").write_text(as_toml(study), "utf-8")
    assert radier.load(tmp_path / "study.toml").cavity.mesh == study.cavity.mesh


FACETS = ball("triangle")[1]
SPIKED = with_point(-1.6 * POINTS[TRIANGLES[0, 0]] + [0.1, 0.2, 0])


@pytest.mark.parametrize(
    ("points", "cells", "message"),
    [
        (POINTS, TRIANGLES[1:], r"cavity.mesh: is open.* near \(.*\); mend"),
        (POINTS, np.vstack([TRIANGLES, TRIANGLES[:1]]), "more than two elements share"),
        (
            with_point(POINTS[TRIANGLES[0, 1]]),
            TRIANGLES,
            "degenerate element, whose nodes coincide",
        ),
        (with_point([0.3, 0.7] @ POINTS[TRIANGLES[0, 1:3]]), [("triangle", FACETS)], "no area"),
        (SPIKED, TRIANGLES, "folded over itself"),
        (SPIKED, [("triangle", FACETS)], "crosses or touches itself"),
        (with_point(np.nan), TRIANGLES, "must be a finite number"),
        (*pair([1.3, 0.1, 0]), "crosses or touches itself"),
        (*pair([1.5, 0, 0], 0.5), r"touches itself, near \(1, 0, 0\)"),
        (*pair(0, 0.5), "one closed surface inside another"),
        (POINTS, [("tetra", TRIANGLES[:, :4])], "has no surface"),
        (POINTS, np.tile(TRIANGLES, (70, 1)), "the limit is 3,000"),
    ],
)
def test_an_unsound_mesh_is_refused(saved, points, cells, message):
    with pytest.raises(radier.InputError, match=message):
        study_of(saved(points, cells))


@pytest.mark.parametrize(
    ("name", "message"),
    [("a.msh", "cannot be read"), ("b.msh", "does not exist"), ("a.dwg", "must end in one of")],
)
def test_a_file_that_is_no_mesh(tmp_path, name, message):
    (tmp_path / "a.msh").write_text("$MeshFormat\n")
    with pytest.raises(radier.InputError, match=f"{name} {message}"):
        study_of({"mesh": str(tmp_path / name)})
