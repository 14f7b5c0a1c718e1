import pytest
from hypothesis import given
from hypothesis import strategies as st

from radier.study.units import convert


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("30 GPa", "kPa", 3e7),
        ("30GPa", "kPa", 3e7),
        ("30 N/mm2", "kPa", 3e4),
        ("30 MN/m²", "kPa", 3e4),
        ("2.5e1 kN/m^2", "kPa", 25),
        ("1 ksf", "kPa", 47.880259),
        ("1 psi", "kPa", 6.894757),
        ("600 mm", "m", 0.6),
        ("10 ft", "m", 3.048),
        ("12 kip", "kN", 53.378659),
        ("1 tf", "kN", 9.80665),
        ("−5 MN", "kN", -5000),
        ("2 MNm", "kN m", 2000),
        ("3 kN·m", "kN m", 3),
        ("1 kip-ft", "kN m", 1.355818),
        ("20 MN/m3", "kN/m3", 2e4),
        ("150 pcf", "kN/m3", 23.563120),
        ("2 MPa/m", "kPa/m", 2000),
        ("100 kNm/m", "kN m/m", 100),
        ("5 kN/mm", "kN/m", 5000),
        ("2 min", "s", 120),
        ("1/500", "rad", 0.002),
        ("70 %", "1", 0.7),
        ("12", "m", 12),
        ("1 tsf", "kPa", 95.760518),
        ("1 long ton/ft2", "kPa", 107.251780),
        ("1 klf", "kN/m", 14.593903),
        ("1000 plf", "kN/m", 14.593903),
        ("1 kci", "kN/m3", 271447.1375),
        ("30 Mpa", "kPa", 3e4),
        ("2 KN-M", "kN m", 2),
        ("1 t/m²", "kPa", 9.80665),
        ("1 Mton", "kN", 9.80665),
        ("12 kips", "kN", 53.378659),
        ("3 m AOD", "m", 3),
    ],
)
def test_converts(text, unit, value):
    assert convert(text, unit) == pytest.approx(value, rel=1e-7)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("30 m", "kPa"),
        ("5 ton", "kN"),
        ("5 t", "m"),
        ("1,5 m", "m"),
        ("1 500 kN", "kN"),
        ("0.3 m", "1"),
        ("1/2", "m"),
        ("GPa", "kPa"),
        ("2 m**9**9**9", "m"),
        ("1 + 1", "m"),
        ("nan m", "m"),
        ("", "m"),
    ],
)
def test_refuses_what_is_not_one_number_in_a_fitting_unit(text, unit):
    with pytest.raises(ValueError, match=r"wrong unit|not a number"):
        convert(text, unit)


@pytest.mark.parametrize("unit", ["t/ft2", "T/ft²", "tons/ft^2", "tonf/ft2"])
def test_a_ton_beside_feet_is_asked_about(unit):
    with pytest.raises(ValueError, match=r"Which ton is meant\? Write tf/ft2 .* tsf .* long ton"):
        convert(f"2 {unit}", "kPa")


@given(st.integers(1, 10**7))
def test_millimetres_give_the_same_number_as_metres(millimetres):
    metres = f"{millimetres // 1000}.{millimetres % 1000:03}"
    assert convert(f"{millimetres} mm", "m") == float(metres)


@pytest.mark.parametrize(
    ("text", "unit", "meant"),
    [
        ("30 mPa", "kPa", "30 MPa"),
        ("2 mN", "kN", "2 MN"),
        ("600 Mm", "m", "600 mm"),
        ("20 mN/m3", "kN/m3", "20 MN/m3"),
        ("5 kN/Mm", "kN/m", "5 kN/mm"),
    ],
)
def test_a_study_asks_where_letter_case_alone_tells_two_units_apart(text, unit, meant):
    with pytest.raises(ValueError, match=f'in doubt.*Write "{meant}"'):
        convert(text, unit)
