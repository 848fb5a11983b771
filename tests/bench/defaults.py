"""The true errors of runs that set nothing, and their cost."""

from hard_cases import VALUES, hard_case
from known_answers import outcome_of
from measure import ONE_THREAD, least_usage, report, summary_and_usage
from peers import released_command
from random_enclosures import KINDS, kind_of, random_enclosure
from support import CASES

SEEDS = range(100)


def timed_outcome(known):
    """Also the processor seconds of the whole command, with the writing of its files."""
    seconds = []

    def solve(path, settings, *flags):
        summary, usage = summary_and_usage(path, settings, flags=flags)
        seconds.append(usage.ru_utime + usage.ru_stime)
        return summary

    return outcome_of(known, solve), seconds[0]


def report_random_cases():
    runs = {}
    for seed in SEEDS:
        outcome, seconds = runs[seed] = timed_outcome(random_enclosure(seed))
        if not (outcome.is_within_limits and outcome.is_covered):
            print(f"  seed {seed}, {kind_of(seed)}: {outcome}", flush=True)
    for kind in KINDS:
        outcomes, seconds = zip(*(run for seed, run in runs.items() if kind_of(seed) == kind))
        report(f"{kind}: largest error, %", 100 * max(outcome.error for outcome in outcomes),
               detail=f"at most {max(seconds):.2g} s")
    outcomes = [outcome for outcome, _ in runs.values()]
    for what, count in (("within 3 % at the probes and in the powers",
                         sum(max(outcome.errors["probes"], outcome.errors["powers"])[0] <= 0.03 for outcome in outcomes)),
                        ("within 3 %, the faces included", sum(outcome.error <= 0.03 for outcome in outcomes)),
                        ("with a true error under twice the estimate", sum(outcome.is_covered for outcome in outcomes))):
        report(f"% of cases {what}", 100 * count / len(outcomes), at_least=95)
    report("cases with a negative incident flux", sum(outcome.least_flux < 0 for outcome in outcomes), at_most=0)


def report_hard_cases():
    unit = least_usage(CASES / "reference/cube.yaml", ONE_THREAD | {"walls.all.emissivity": 0.5}, 5, released_command())[1]
    report("seconds of release 0.1.0 for the cube", unit)
    for name in VALUES:
        outcome, seconds = timed_outcome(hard_case(name))
        verdict = "" if outcome.is_within_limits and outcome.is_covered else ", MISSED"
        report(f"{name}: error, %", 100 * outcome.error, detail=f"{outcome}{verdict}")
        report("  time, over that of the cube", seconds / unit, detail=f"{seconds:.2f} s",
               at_most=10 if outcome.summary["solver"]["total_gases"] == 1 else None)


def defaults():
    """With nothing set, on one thread: random cases with closed answers, and the cases of default_cases/"""
    report_random_cases()
    report_hard_cases()


BENCHMARKS = [defaults]
