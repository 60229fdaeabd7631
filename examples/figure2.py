"""Figure 2 of Thomas and Middleton in miniature: the energy per spin, extrapolated to infinite size."""

import kasteleyn
import kasteleyn.plot

PUBLISHED = {"gaussian": -1.314788, "pm": -1.401925}

reports = []
for disorder, published in PUBLISHED.items():
    report = kasteleyn.sample([6, 8, 12, 16, 24, 32], 4000, disorder=disorder)
    fit = kasteleyn.fit_energy(report)
    print(report, f"{disorder}: e0 = {fit.e0:.5f} +- {fit.error:.5f}; the paper has {published}\n", sep="\n")
    assert abs(fit.e0 - published) < 0.001
    reports.append(report)

kasteleyn.plot.energy_fit(*reports).savefig("figure2.png")
