"""A frame on a raft, and on separate caps and footings."""

import numpy as np
import pytest

import radier
from helpers.mechanics import SOIL, assert_close, column, solve, winkler
from helpers.small_raft import ROOT
from radier import InputError

EVERYTHING = ["ux", "uy", "uz", "rx", "ry", "rz"]
BASES = {f"{name}{j}": (x, y) for name, x in zip("ABC", (-4, 0.5, 4), strict=True)
         for j, y in enumerate((-2.5, 2.5))}  # fmt: skip
RAFT = {"rectangle": [10, 7], "thickness": 0.4, "mesh_size": 1.6}
FOOTINGS = [{"rectangle": [1.8, 1.8], "centre": at} for at in BASES.values()]
PADS = {"parts": FOOTINGS, "thickness": 0.6, "mesh_size": 0.9}
PILES = {"positions": list(BASES.values()), "length": 8, "diameter": 0.5}


def frame(scale=1.0, wind=0.0, fix=EVERYTHING):
    nodes = {name: [*at, 0] for name, at in BASES.items()}
    nodes |= {f"{name}'": [*at, 3] for name, at in BASES.items()}
    beams = [("A0", "B0"), ("B0", "C0"), ("A1", "B1"), ("B1", "C1")]
    beams = [(f"{a}'", f"{b}'") for a, b in [*beams, *((f"{n}0", f"{n}1") for n in "ABC")]]
    ends = [*beams, *((name, f"{name}'") for name in BASES)]
    section = {"EA": 5e6 * scale, "EI": 2e5 * scale, "GJ": 1e5 * scale}
    loads = [{"member": ["-".join(beam) for beam in beams], "distributed": 60}]
    return {
        "nodes": nodes,
        "members": [{"nodes": pair, **section} for pair in ends],
        "supports": [{"node": name, "fix": fix} for name in BASES],
        "loads": loads + [{"node": "A0'", "fx": wind}] * bool(wind),
    }


@pytest.mark.parametrize("foundation", [{"raft": RAFT}, {"raft": PADS, "piles": PILES}])
def test_very_stiff_ground_gives_the_fixed_base_reactions(foundation):
    building = frame(wind=40 * ("piles" in foundation))
    alone = solve(kind="frame", **building)
    stiff = {key: part | {"modulus": 3e13} for key, part in foundation.items()}
    result = solve({"modulus": 1e12, "poisson": 0.3}, frame=building, **stiff)
    assert_close(result.column_load_fixed, alone.reaction_fz, 1e-9)
    assert_close(result.column_load, alone.reaction_fz, 1e-4)
    for name in ("fx", "fy", "mx", "my"):
        assert_close(-result[f"column_{name}"], alone[f"reaction_{name}"], 1e-3)
    assert_close(result.member_moment_y, alone.member_moment_y, 1e-4)


@pytest.mark.parametrize("raft", [RAFT, PADS])
def test_a_very_stiff_frame_keeps_its_bases_in_one_plane(raft):
    def warp(result):
        places = np.column_stack([np.ones(6), result.column_x, result.column_y])
        return np.linalg.lstsq(places, result.column_settlement.values)[1][0] ** 0.5

    stiff, usual = (solve(raft=raft, frame=frame(scale)) for scale in (1e6, 1))
    assert warp(stiff) < 1e-5 * warp(usual)
    assert_close(stiff.column_load.sum(), 60 * (16 + 15), 1e-9)
    assert usual.column_load_change_max > 5


@pytest.mark.parametrize("general", [False, True])
def test_frame_and_foundation_each_stand_under_the_others_answer(general):
    """Solved apart, each under what the joint solution says that the other does to it."""
    keys = {"raft": PADS, "piles": PILES | {"head": "fixed" if general else "pinned"}}
    building = frame(wind=40 * general)
    both = solve(frame=building, **keys)
    names = ("fx", "fy", "mx", "my", "mz") if general else ("mx", "my")
    columns = [
        column(*at, float(each.column_load), **{n: float(each[f"column_{n}"]) for n in names})
        for at, each in ((at, both.sel(column=name)) for name, at in BASES.items())
    ]
    assert_close(solve(loads=columns, **keys).settlement, both.settlement, 1e-7)
    for name in BASES:
        joint = both.sel(joint=name)
        moved = {way: float(joint[f"joint_{way}"]) for way in EVERYTHING}
        moved |= {way: np.degrees(moved[way]) for way in EVERYTHING[3:]}
        building["loads"].append({"node": name, **moved})
    alone = solve(kind="frame", **building)
    assert_close(both.column_load, alone.reaction_fz, 1e-7)
    assert_close(-both.column_my, alone.reaction_my, 1e-7)


def test_a_beam_on_three_spring_footings_matches_the_force_method():
    span, rigidity, load, spring = 5.0, 1e5, 40.0, 2e4 * 1.0
    nodes = {name: [x, 0, 0] for name, x in zip("ABC", (-span, 0, span), strict=True)}
    beam = {
        "nodes": nodes,
        "members": [{"nodes": list(ends), "EA": 1e6, "EI": rigidity} for ends in ("AB", "BC")],
        "supports": [{"node": name, "fix": ["ux", "uy", "uz"]} for name in nodes],
        "loads": [{"member": ["A-B", "B-C"], "distributed": load}],
    }
    pads = [{"rectangle": [1, 1], "centre": at[:2]} for at in nodes.values()]
    result = solve(winkler(2e4), raft={"parts": pads, "rigid": True}, frame=beam)
    sag = 5 * load * (2 * span) ** 4 / (384 * rigidity) + load * span / spring
    middle = sag / ((2 * span) ** 3 / (48 * rigidity) + 1.5 / spring)
    assert_close(result.column_load.sel(column="B"), middle, 1e-7)


def test_separate_footings_interact_through_the_soil():
    """From afar a loaded footing is Boussinesq's point load."""
    pads = [{"rectangle": [1, 1], "centre": [x, 0]} for x in (0, 12)]
    raft = {"parts": pads, "rigid": True, "mesh_size": 0.4}
    result = solve(raft=raft, loads=[column(0, 0, 500)], output={"probes": [[12, 0]]})
    assert_close(result.probe_settlement, 500 * 0.91 / (np.pi * SOIL["modulus"] * 12), 2e-3)


def test_combinations_factor_the_frames_loads_with_the_rafts():
    building = frame()
    building["loads"][0]["case"] = "live"
    keys = {"raft": RAFT, "frame": building, "loads": [{"pressure": 10}]}
    mixes = {"G": {"dead": 1}, "Q": {"live": 1}, "ULS": {"dead": 1.35, "live": 1.5}}
    result = solve(combinations=mixes, **keys)
    for name in ("settlement", "column_load", "member_moment_y"):
        dead, live, both = result[name].values
        assert_close(both, 1.35 * dead + 1.5 * live, 1e-8)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"raft": RAFT | {"rectangle": [6, 6]}}, r"frame\.supports\.0\.node: .* not on the raft"),
        ({"raft": None, "piles": PILES}, "frame: needs a raft"),
        ({"raft": PADS | {"parts": [FOOTINGS[0]] * 2}}, r"raft\.parts\.1: touches part 0"),
        ({"frame": None}, "loads: is missing"),
    ],
)
def test_bad_input_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        solve(**{"raft": RAFT, "frame": frame()} | keys)


def test_a_named_section_is_swept_by_its_key():
    study = radier.load(ROOT / "studies/frame-on-caps/frame-on-caps.toml")
    grid = radier.sweep(study, {"frame.sections.beam.EI": ["340 MN m2", 3.4e7]}, workers=1)
    assert grid.frame_sections_beam_EI.values.tolist() == [3.4e5, 3.4e7]
    assert grid.column_load_change_max[1] > 1.2 * grid.column_load_change_max[0]
