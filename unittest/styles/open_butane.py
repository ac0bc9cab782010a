"""Open the files of the butane example with other people's readers."""

from xml.etree import ElementTree

import numpy as np
from safetensors import safe_open

samples = np.load("samples.npy")
assert samples.shape == (1_000_000, 1)
assert np.abs(samples).max() <= 180

assert np.loadtxt("butane.fes").shape == (180, 3)

with safe_open("butane.fesfm", "np") as model:
    notes = model.metadata()
    assert (notes["format_version"], notes["units"], notes["temperature"]) == ("1", "real", "300")
    assert notes["cv1"] == "dihedral 1 2 3 4"
    level = model.get_tensor("slice.0.level")
    step = model.get_tensor("grids")[0, 0, 1]
    assert abs(np.exp(-level).sum() * step - 1) < 1e-3

words = "".join(ElementTree.parse("butane.svg").getroot().itertext())
assert "dihedral 1 2 3 4 (degrees)" in words
assert "Free energy (kcal/mol)" in words
