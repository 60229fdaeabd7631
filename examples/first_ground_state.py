"""The ground state of a Gaussian spin glass, and a picture of it."""

import numpy as np

import kasteleyn
import kasteleyn.plot

right, down = np.random.default_rng(1).normal(size=(2, 12, 20))
model = kasteleyn.Model.from_arrays(right, down, boundary="periodic")
result = kasteleyn.solve(model)
print(f"{model.geometry}: energy {result.energy:.6f}, {result.status}")

spins = result.spins
by_hand = -np.sum(spins * (right * np.roll(spins, -1, axis=1) + down * np.roll(spins, -1, axis=0)))
assert np.isclose(result.energy, by_hand)

kasteleyn.plot.state(model, result).savefig("ground_state.png")
