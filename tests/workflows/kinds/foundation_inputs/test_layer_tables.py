import pytest

import radier

TYPED = radier.Soil(
    layers=[
        {"name": "clay", "thickness": 4, "modulus": 12e3, "poisson": 0.4},
        {"name": "sand", "modulus": 50e3, "poisson": 0.3},
    ]
)


@pytest.mark.parametrize("key", ["table", "layers"])
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("name,thickness,modulus,poisson\nclay,4,12000,0.4\nsand,,50000,0.3", {}),
        ("Camada;Espessura (m);Módulo (MPa);ν\nclay;4;12;0,4\nsand;∞;50;0,3", {}),
        ("Soil,From,To,E' (MN/m²),nu\nclay,0,4,12,0.4\nsand,4,-,50,", {"poisson": 0.3}),
        ("Soil,Depth to base,E (MPa),nu\nfill,1,5,0.3\nclay,6,12,0.4\nsand,,50,0.3",
         {"raft_depth": 2}),
        ("Soil,Top level (mOD),E (MPa),nu\nclay,2.5,12,0.4\nsand,-1.5,50,0.3", {}),
        ("Soil,Top,Base,E (MPa),nu\nclay,9,3,12,0.4\nsand,3,,50,0.3", {"raft_level": 7}),
    ],
)  # fmt: skip
def test_thicknesses_depths_and_levels_agree(write, key, text, options):
    assert radier.Soil(**{key: write(text)}, **options) == TYPED


def test_a_layer_that_the_raft_cuts_keeps_its_modulus_at_each_depth(write):
    text = "thickness,E (MPa),gradient (MPa/m)\n10,20,2"
    (layer,) = radier.Soil(table=write(text), poisson=0.3, raft_depth=3).layers
    assert (layer.thickness, layer.modulus) == (7, 26e3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("top,bottom,E,nu\n0,4,1e4,0.3\n5,9,1e4,0.3", "row 2, bottom: .* no gap"),
        ("top,bottom,E,nu\n2,4,1e4,0.3", "starts 2 m down.*raft_depth"),
        ("thickness,E,nu\n,1e4,0.3\n5,1e4,0.3", "row 2, thickness: .*only the last"),
        ("thickness,E,nu\n5,1e4,0.6", "row 2, nu: must be at most 0.5"),
        ("thickness,E\n5,1e4", "give poisson"),
    ],
)
def test_a_profile_that_does_not_hold_together_is_refused(write, text, words):
    with pytest.raises(radier.InputError, match=words):
        radier.Soil(table=write(text))
