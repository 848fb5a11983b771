"""Every method on one rectangle, and discrete transfer beside its paper."""

from itertools import product

import dtm_paper as paper
from measure import report, summary_and_usage
from references import energy_errors
from support import CASES, summary_of

RECTANGLE = CASES / "energy/rectangle-by-method.yaml"
METHODS = ["mol", "sweep", "dtm", "cvfem"]
CELLS = [4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128]
DIVISIONS = [2, 3, 4, 6, 8, 12, 16]
LONGEST = 2.0  # seconds: nothing finer than a run this long is tried


def rectangle_settings(method, rung, step):
    """In a plane, ordinates need few polar levels; the rays of dtm turn about each wall's normal instead."""
    polar = DIVISIONS[step] if method == "dtm" else min(DIVISIONS[step], 3)
    return {"solver.method": method, "solver.threads": 1, "solver.quadrature": f"{polar}x{DIVISIONS[step]}",
            "geometry.points": [2 * CELLS[rung] + 1, CELLS[rung] + 1]}


def timed(settings):
    """The summary, with the solve's wall time or the process's processor time, whichever is less."""
    summary, usage = summary_and_usage(RECTANGLE, settings)
    return summary, min(summary["solver"]["seconds"], usage.ru_utime + usage.ru_stime)


def cheapest_within(method, target):
    """The next finer grid and the next finer angles must meet the target too, so that luck does not count."""
    runs = {}

    def meets(rung, step):
        if (rung, step) not in runs:
            summary, seconds = timed(rectangle_settings(method, rung, step))
            runs[rung, step] = max(energy_errors("wide-rectangle", summary)), seconds
        return runs[rung, step][0] <= target

    best, least = None, LONGEST
    for rung, step in product(range(len(CELLS) - 1), range(len(DIVISIONS) - 1)):
        if any(r <= rung and s <= step and seconds >= least for (r, s), (_, seconds) in runs.items()):
            continue
        if meets(rung, step) and runs[rung, step][1] < least and meets(rung + 1, step) and meets(rung, step + 1):
            best, least = (rung, step), runs[rung, step][1]
    return best and (rectangle_settings(method, *best), runs[best][0])


def time_by_method():
    """Milliseconds on one thread until the wide rectangle's temperatures and fluxes are within 1 %"""
    found = {method: cheapest_within(method, 0.01) for method in METHODS}
    reached = [method for method in METHODS if found[method]]
    rounds = [[timed(found[method][0])[1] for method in reached] for _ in range(15)]
    seconds = dict(zip(reached, map(min, zip(*rounds))))
    for method in METHODS:
        if not found[method]:
            print(f"  {method:<58}not reached in {LONGEST:g} s")
            continue
        settings, error = found[method]
        report(method, 1e3 * seconds[method], detail=(
            f"{seconds[method] / min(seconds.values()):.3g} times the fastest; {settings['geometry.points']}, "
            f"{settings['solver.quadrature']}; error {100 * error:.2f} %"))


def percent_errors(name, settings):
    temperature, flux = energy_errors(name, summary_of(paper.case(name), settings))
    return f"{100 * temperature:.2f}, {100 * flux:.2f}"


def dtm_tables():
    """The tables of Coelho and Carvalho (1997); errors are in % at the probes, of temperature and flux"""
    for name, cells, divisions, ratio in paper.RATIOS:
        ours = paper.rectangle_ratio(summary_of(paper.case(name), paper.rectangle_settings(name, cells, divisions)))
        print(f"  {name} {cells} {divisions}x{divisions}: ratio {ours:.4f}, theirs {ratio:.4f}; global errs by "
              f"{percent_errors(name, paper.settings(cells, divisions, 'global'))}", flush=True)
    for run, (absorption, scattering, cells, _, _, excess) in paper.FURNACE.items():
        if cells[0] > 9:  # these take gigabytes
            continue
        ours = paper.walls_gain(summary_of(paper.case("furnace"), paper.furnace_settings(run, "none"))) / 1e3 - 80
        forms = [f"; {form} errs by {percent_errors('furnace', paper.furnace_settings(run, form))}"
                 for form in ("none", "global", "local") if (absorption, scattering) == (0.5, 0)]
        print(f"  furnace, run {run}: {ours:.2f} kW in excess, theirs {excess}" + "".join(forms), flush=True)
    for divisions in (4, 5, 6, 7, 8, 10, 12, 16, 20, 32):
        print(f"  tall-rectangle, {divisions}x{divisions}: errs by "
              f"{percent_errors('tall-rectangle', paper.settings((10, 20), divisions, 'global'))}", flush=True)


BENCHMARKS = [time_by_method, dtm_tables]
