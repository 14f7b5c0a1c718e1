from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radier_solver.foundation.results.distortion import STATIONS, Sections


@given(st.integers(0, 2**32), st.integers(1, 90), st.integers(0, 2))
def test_the_deflection_ratio_is_the_greatest_of_every_stretch(seed, count, smoothings):
    random = np.random.default_rng(seed)
    profiles, lengths = random.normal(size=(count, STATIONS)), random.uniform(9, 10, count)
    for _ in range(smoothings):
        profiles = profiles.cumsum(axis=1)
    greatest = 0.0
    for start, end in combinations(range(STATIONS), 2):
        chords = np.linspace(profiles[:, start], profiles[:, end], end - start + 1, axis=1)
        sags = np.abs(profiles[:, start : end + 1] - chords).max(axis=1)
        greatest = max(greatest, (sags / lengths).max() * (STATIONS - 1) / (end - start))
    sections = Sections(np.zeros((count * STATIONS, 2)), lengths, 1.0)
    assert sections.deflection_ratio(profiles.ravel()) == pytest.approx(greatest)
