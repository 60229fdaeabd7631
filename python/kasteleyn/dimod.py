"""A dimod sampler that returns a proven ground state. It needs `pip install kasteleyn[dimod]`."""

import warnings
from fractions import Fraction
from typing import Any

import numpy as np

from kasteleyn import Model, UnsolvableError, solve

try:
    import dimod
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("kasteleyn.dimod needs dimod: pip install dimod", name="dimod") from error

__all__ = ["KasteleynSampler"]


class KasteleynSampler(dimod.Sampler):  # type: ignore[misc]
    """Solves a binary quadratic model exactly if its graph is planar or a recognised torus.

    The labels may be anything, and no coordinates are needed. In spin form, the variables with a field must
    lie round one face of a planar graph; a torus can have one. Any other model raises UnsolvableError.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {"time_limit": []}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(self, bqm: Any, time_limit: float | None = None, **parameters: Any) -> Any:
        """Returns a SampleSet of one sample. Its `info` has "status", "lower_bound" and "geometry".

        The status is "optimal" or, with a warning, "bounded". `time_limit` is in seconds.
        """
        self.remove_unknown_kwargs(**parameters)
        if bqm.num_variables == 0:
            info = {"status": "optimal", "lower_bound": bqm.offset, "geometry": "empty"}
            return dimod.SampleSet.from_samples(
                (np.empty((1, 0), np.int8), []), bqm.vartype, [bqm.offset], info
            )
        linear = dict(bqm.linear)
        try:
            (model, labels), dropped = _to_model(bqm, linear), {}
        except UnsolvableError:
            dropped = _fields_of_rounding(bqm)
            if not dropped:
                raise
            linear |= {v: _exact(linear[v]) - field for v, field in dropped.items()}
            model, labels = _to_model(bqm, linear)
        result = solve(model, time_limit=time_limit)
        info = {
            "status": "bounded" if dropped else result.status,
            "lower_bound": result.lower_bound + float(sum(field for field in dropped.values() if field < 0)),
            "geometry": model.geometry,
        }
        states = (result.spins > 0).astype(np.int8) if bqm.vartype is dimod.BINARY else result.spins
        samples = dimod.SampleSet.from_samples_bqm((states[np.newaxis], labels), bqm, info=info)
        if info["status"] != "optimal":
            cause = ", as fields the size of rounding errors had to be ignored" if dropped else ""
            warnings.warn(
                f"the sample is not proven optimal{cause}; no energy is below {info['lower_bound']!r}",
                stacklevel=2,
            )
        return samples


def _to_model(bqm: Any, linear: dict[Any, Any]) -> tuple[Model, list[Any]]:
    """With the variable of each spin. A torus may be in a lattice's order once sorted, or as it stands."""
    options: dict[str, Any] = {
        "offset": bqm.offset,
        "convention": "dimod",
        "binary": bqm.vartype is dimod.BINARY,
    }
    quadratic = {(u, v): bias for u, v, bias in bqm.iter_quadratic()}
    try:
        model = Model.from_dict(quadratic, linear, **options)
    except UnsolvableError as refusal:
        index = {variable: k for k, variable in enumerate(linear)}
        numbered = {(index[u], index[v]): bias for (u, v), bias in quadratic.items()}
        try:
            return Model.from_dict(numbered, dict(enumerate(linear.values())), **options), list(linear)
        except UnsolvableError:
            raise refusal from None
    return model, list(model.labels)


def _exact(bias: Any) -> Fraction:
    return Fraction(*bias.as_integer_ratio()) if isinstance(bias, np.floating) else Fraction(bias)


def _fields_of_rounding(bqm: Any) -> dict[Any, Fraction]:
    """The excess in each linear bias that rounding alone can explain.

    A model without fields that was converted to binary variables in floating point has such a field nearly
    everywhere, and then is no longer planar.
    """
    if bqm.vartype is not dimod.BINARY:
        return {}
    epsilon = Fraction(float(np.finfo(bqm.dtype if bqm.dtype.kind == "f" else np.float64).eps))
    excesses = {}
    for variable, bias in bqm.linear.items():
        neighbours = [_exact(value) for value in bqm.adj[variable].values()]
        excess = _exact(bias) + sum(neighbours, Fraction()) / 2
        if 0 < abs(excess) <= epsilon * len(neighbours) * sum(map(abs, neighbours)):
            excesses[variable] = excess
    return excesses
