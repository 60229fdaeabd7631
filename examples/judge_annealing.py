"""How far simulated annealing stays from the true optimum, and which droplets it leaves behind."""

import numpy as np
from numpy.typing import NDArray

import kasteleyn
import kasteleyn.plot


def anneal(model: kasteleyn.Model, sweeps: int, rng: np.random.Generator) -> NDArray[np.int64]:
    """Metropolis sweeps over the two colours of a chessboard, while the temperature falls."""
    right, down = model.to_arrays()
    spins = rng.choice([-1, 1], size=model.shape)
    colours = np.indices(model.shape).sum(axis=0) % 2
    for temperature in np.geomspace(2, 0.05, sweeps):
        for colour in (0, 1):
            field = right * np.roll(spins, -1, axis=1) + np.roll(right * spins, 1, axis=1)
            field += down * np.roll(spins, -1, axis=0) + np.roll(down * spins, 1, axis=0)
            accepted = 2 * spins * field < temperature * rng.exponential(size=model.shape)
            spins[accepted & (colours == colour)] *= -1
    return spins


model = kasteleyn.Model.from_seed(32, boundary="open")
print("sweeps  annealed    optimum  excess  droplets")
for sweeps in (10, 100, 1000):
    annealed = anneal(model, sweeps, np.random.default_rng(1))
    result = kasteleyn.solve(model, initial=annealed)
    energy = model.energy(annealed)
    excess = 1 - energy / result.energy
    print(f"{sweeps:6} {energy:9.2f} {result.energy:10.2f} {excess:7.2%} {len(result.loops):9}")
    assert result.status == "optimal" and result.energy <= energy

kasteleyn.plot.loops(model, result).savefig("droplets.png")
