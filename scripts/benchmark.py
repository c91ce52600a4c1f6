"""Measure flintpm beside its peers, and print Markdown tables. The status is 1 if a target is missed."""

import argparse
import math
import platform
import statistics
import sys
from importlib.metadata import version

import flintpm as pm
from bench import in_process, problems
from bench.runner import Runner

LABELS = {
    "flintpm": "flintpm",
    "sympy": "SymPy",
    "sage": "Sage",
    "pari": "PARI",
    "flint": "FLINT",
    "singular": "Singular",
    "faddeev": '`"faddeev"`',
    "numpy": "No compiler",
}


def rounded(value):
    """Two significant digits, without an exponent."""
    value = float(f"{value:.2g}")
    return f"{value:.0f}" if value >= 10 else f"{value:.{1 - math.floor(math.log10(value))}f}"


def seconds(reading):
    if reading and math.isinf(reading.seconds):
        return "gives up"
    return "" if reading is None else "> " * reading.timed_out + rounded(reading.seconds)


def print_row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def print_header(*cells):
    print()
    print_row(*cells)
    print("|---" + "|--:" * (len(cells) - 1) + "|")


def contests(selection, runner, arguments, picture=None):
    columns = [name for name in LABELS if name == "flintpm" or any(name in p.peers for p in selection)]
    print_header("Problem", *map(LABELS.get, columns), "Speed-up", "Peak MB")
    results, missed = {}, []
    for problem in selection:
        if arguments.only not in problem.name:
            continue
        results[problem.name] = readings = runner.contest(problem, arguments.skip)
        least, rivals = problem.target or (None, problem.peers)
        speed_up = ""
        if rivals := [peer for peer in rivals if peer in readings]:
            best = min(rivals, key=lambda peer: readings[peer].seconds)
            ratio = readings[best].seconds / readings["flintpm"].seconds
            speed_up = (
                ""
                if math.isinf(ratio)
                else f"{'> ' * readings[best].timed_out}{rounded(ratio)}× {LABELS[best]}"
            )
            missed += [problem.name] * bool(least and ratio < least)
        times = (seconds(readings.get(name)) for name in columns)
        print_row(problem.name, *times, speed_up, f"{readings['flintpm'].peak / 1e6:.0f}")
    if picture:
        plot({name: readings for name, readings in results.items() if len(readings) > 1}, picture)
    return missed


def table(runner, arguments):
    return contests(problems.TABLE, runner, arguments, arguments.plot)


def further(runner, arguments):
    return contests(problems.GENERALIZED, runner, arguments) + contests(problems.FORMS, runner, arguments)


def entries(runner, arguments):
    return contests(problems.ENTRIES, runner, arguments)


def models(runner, arguments):
    return contests(problems.MODELS, runner, arguments)


def systems(runner, arguments):
    return contests(problems.SYSTEMS, runner, arguments)


def everyday(runner, arguments):
    return contests(problems.EVERYDAY, runner, arguments)


def plugin(runner, arguments):
    return contests(problems.PLUGIN, runner, arguments)


def certified(runner, arguments):
    print_header("Problem", "flintpm, 30 digits", "SciPy", "SciPy's digits")
    missed = []
    for name, ours, allowed, theirs, digits in in_process.certified():
        print_row(name, rounded(ours), *((rounded(theirs), str(digits)) if theirs else ("", "")))
        missed += [name] * (ours > allowed)
    return missed


def cluster(runner, arguments):
    share, tasks, (one, two) = in_process.cluster()
    print_header(
        "One worker, seconds", "Two workers", "Serial share", "Tasks", "System, kB", "Task, kB", "Reply, kB"
    )
    sizes = (
        rounded(x / 1000) for x in (max(tasks.sent), *map(statistics.median, (tasks.sent, tasks.received)))
    )
    print_row(rounded(one), f"{one / two:.2f}×", f"{share:.1%}", str(len(tasks.sent)), *sizes)
    return ["two Dask workers"] * (one < 1.7 * two)


def plot(results, path):
    from matplotlib import pyplot

    figure, ax = pyplot.subplots(figsize=(8, 1.2 + 0.3 * len(results)), layout="constrained")
    labels = {
        name: label for name, label in LABELS.items() if any(name in found for found in results.values())
    }
    for (name, label), marker in zip(labels.items(), "osDv^PX*"):
        points = [(readings[name], y) for y, readings in enumerate(results.values()) if name in readings]
        line = ax.plot([], [], marker, label=label.strip("`"))[0]
        for reading, y in points:
            fill = "none" if reading.timed_out else "full"
            ax.plot(reading.seconds, y, marker, color=line.get_color(), fillstyle=fill)
    ax.set(xscale="log", xlabel="seconds (a hollow mark was stopped at the time limit)")
    ax.set_yticks(range(len(results)), list(results))
    ax.invert_yaxis()
    ax.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=len(labels), frameon=False)
    figure.savefig(path, dpi=110, metadata={"Software": None})


def scale(runner, arguments):
    print_header("Problem", "Seconds", "Result MB", "Peak MB")
    missed = []
    for problem in problems.SCALE:
        reading = runner.measure(problem)
        allowed = 3 * reading.size + 300e6
        print_row(problem.name, seconds(reading), *(f"{x / 1e6:.0f}" for x in (reading.size, reading.peak)))
        missed += [problem.name] * (reading.peak > allowed)
    return missed


def growth(runner, arguments):
    print_header("Problem", "Values", "Seconds", "Peak MB", "Exponent")
    for name, series in problems.GROWTH.items():
        readings = list(map(runner.measure, series.values()))
        times, peaks = [x.seconds for x in readings], ", ".join(f"{x.peak / 1e6:.0f}" for x in readings)
        slope, _ = statistics.linear_regression(list(map(math.log, series)), list(map(math.log, times)))
        print_row(name, ", ".join(map(str, series)), ", ".join(map(rounded, times)), peaks, f"{slope:.1f}")
    return []


def parallel(runner, arguments):
    print_header("Problem", "One thread, seconds", "Default", "Two processes", "Two Dask workers")
    for problem in problems.PARALLEL:
        one, *others = (
            runner.measure(problem, executor=kind) for kind in ("one thread", None, "processes", "dask")
        )
        if any(reading.fingerprint != one.fingerprint for reading in others):
            raise SystemExit(f"the executors disagree on {problem.name}")
        print_row(problem.name, seconds(one), *(f"{one.seconds / r.seconds:.2f}×" for r in others))
    return []


def main():
    contested = (table, further, entries, everyday, plugin, models, systems)
    parts = {part.__name__: part for part in (*contested, certified, scale, growth, parallel, cluster)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--only", default="", metavar="TEXT", help="only the table's rows that contain this")
    parser.add_argument("--skip", nargs="+", default=[], choices=LABELS, help="peers to leave out")
    parser.add_argument("--limit", type=float, default=15, help="seconds after which a peer is stopped")
    parser.add_argument("--sage-python", default=sys.executable, help="an interpreter that has passagemath")
    parser.add_argument("--plot", metavar="FILE", help="also draw the table")
    arguments = parser.parse_args()
    packages = ", ".join(f"{name} {version(name)}" for name in ("flintpm", "python-flint", "numpy"))
    print(f"Python {platform.python_version()}, {packages}, {pm.info()['vectors'] or 'no'} vectors")
    runner = Runner(arguments.limit, arguments.sage_python)
    missed = [name for part in arguments.parts for name in parts[part](runner, arguments)]
    if missed:
        raise SystemExit(f"missed: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
