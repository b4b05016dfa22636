"""What the scripts that reproduce Kroupa et al. (2024) share: options, tables and figures."""
import argparse
import csv
from pathlib import Path

from matplotlib.figure import Figure

import nestgp

KERNELS = ("E", "M32", "M52", "M72", "SE", "RQ", "ESS", "Cos", "L")


def argument_parser(description):
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--output", type=Path, default=Path("paper-output"),
                        help="the folder to write to, and to resume from (default: paper-output)")
    parser.add_argument("--quick", action="store_true", help="a small, coarse run of seconds")
    parser.add_argument("--seed", type=int, default=1, help="of the data and fits (default: 1)")
    parser.add_argument("--threads", type=int, help="default: one for each core")
    return parser


class Study:
    """One script's folder, and its table of the paper's claims beside our figures."""

    def __init__(self, name, arguments):
        self.folder = arguments.output / (f"{name}-quick" if arguments.quick else name)
        self.folder.mkdir(parents=True, exist_ok=True)
        # Each seed has its own runs, so that a new seed neither meets nor replaces the old ones.
        self.runs = self.folder / f"runs-seed{arguments.seed}"
        self._claims = []
        self._warnings = []

    def claim(self, statement, paper, ours, holds=None):
        """Adds a row. `holds` is None where the paper gives nothing to check it against."""
        verdict = "" if holds is None else "yes" if holds else "no"
        self._claims.append((statement, paper, ours, verdict))

    def count(self, statement, outcomes, paper="all"):
        """Adds a claim that holds if it does in every case."""
        outcomes = list(outcomes)
        self.claim(statement, paper, f"{sum(outcomes)} of {len(outcomes)}", all(outcomes))

    def note_warnings(self, label, result):
        self._warnings += [f"{label}: {warning}" for warning in result.warnings]

    def fit_many(self, name, datasets, **options):
        """Fits the data sets, or loads those that an earlier run finished."""
        survey = nestgp.fit_many(datasets, output=self.runs / name, **options)
        if survey.failures:
            raise SystemExit(f"{name}: {survey.failures[0]}")
        results = list(survey)
        for index, result in enumerate(results):
            self.note_warnings(f"{name}, data set {index}", result)
        return results

    def write_rows(self, name, rows):
        with open(self.folder / f"{name}.csv", "w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)

    def save(self, name, figure):
        figure.savefig(self.folder / f"{name}.png", dpi=120)

    def finish(self):
        """Writes and prints the table."""
        rows = [("Claim", "Paper", "nestgp", "Holds"), ("---",) * 4, *self._claims]
        table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
        (self.folder / "table.md").write_text(table, encoding="utf-8")
        (self.folder / "warnings.txt").write_text(
            "".join(f"{line}\n" for line in self._warnings), encoding="utf-8")
        print(f"{table}\nWrote {self.folder}; warnings.txt has {len(self._warnings)} lines.")


def new_figure(rows, columns, width, height, **options):
    """A figure and its two-dimensional array of axes. It needs no display."""
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def draw_band(axes, prediction, label, colour):
    """The median of a prediction and its central 68%."""
    x, (low, median, high) = prediction.x.ravel(), prediction.quantile([0.16, 0.5, 0.84])
    axes.plot(x, median, color=colour, label=label)
    axes.fill_between(x, low, high, color=colour, alpha=0.2, linewidth=0)


def best_kernel(result):
    """The name of the most probable kernel."""
    probabilities = result.kernel_probabilities
    return max(probabilities, key=lambda name: probabilities[name].value)


def plus_minus(value, error, digits):
    return f"{value:.{digits}f} ± {error:.{digits}f}"
