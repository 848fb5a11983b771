"""Timing and memory of the command, and the printing of results."""

import json
import os
import subprocess

from support import set_flags, summary_of, unwrapped

ONE_THREAD = {"solver.threads": 1}


def best_seconds(path, variants, rounds=9):
    """The least time of each variant of a case. They take turns, so that all meet the same noise."""
    times = [[summary_of(path, settings)["solver"]["seconds"] for settings in variants]
             for _ in range(rounds)]
    return [min(column) for column in zip(*times)]


def summary_and_usage(path, settings, command=None, flags=(), action="run"):
    program, environment = unwrapped(command or os.environ["MOLRAD"])
    with subprocess.Popen([program, action, path, "--json", *set_flags(settings), *flags], env=os.environ | environment,
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        summary = json.load(process.stdout)
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return summary, usage


def least_usage(path, settings, rounds=1, command=None, action="run"):
    """The summary, and the least processor seconds and GB of the whole command."""
    runs = [summary_and_usage(path, settings, command, action=action) for _ in range(rounds)]
    return (runs[0][0], min(usage.ru_utime + usage.ru_stime for _, usage in runs),
            min(usage.ru_maxrss for _, usage in runs) * 1024 / 1e9)


def seconds_and_megabytes(path, settings):
    summary, usage = summary_and_usage(path, settings)
    return summary["solver"]["seconds"], usage.ru_maxrss * 1024 / 1e6


def report(what, value, at_least=None, at_most=None, detail=""):
    target = ""
    if at_least is not None:
        target = f"target ≥ {at_least}" + ("" if value >= at_least else ", MISSED")
    if at_most is not None:
        target = f"target ≤ {at_most}" + ("" if value <= at_most else ", MISSED")
    print(f"  {what:<58}{value:>8.3g}  {target:<22}{detail}".rstrip(), flush=True)
