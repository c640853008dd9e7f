"""`atlas check`, `atlas fit` and `atlas sort`."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import click

import atlas
from atlas.cli.console import progress, warn
from atlas.cli.job import FORMULA_HELP, Job, with_job
from atlas.errors import AtlasError

_STANDARD_HELP = "A typed colour, a file with one colour, or a file of many, paired by name"


def _tolerance(
    stored: atlas.Tolerance | None,
    limit: float | None,
    formula: str | None,
    book: atlas.Atlas | atlas.Samples | None,
) -> atlas.Tolerance | None:
    """The file's criteria and the limit together; with neither, a built atlas's step."""
    from atlas.matching.nearest import own_formula
    from atlas.tolerances.checking import step_tolerance

    if limit is not None:
        name = formula or (
            stored.formula if stored else "ciede2000" if book is None else own_formula(book, None).name
        )
        extra = atlas.Limit(limit, name)
        return replace(stored, criteria=[extra, *stored.criteria]) if stored else atlas.Tolerance([extra])
    if stored or not isinstance(book, atlas.Atlas):
        return stored
    if own_formula(book, formula).name != book.formula.name:
        raise AtlasError(f"the atlas's step is in {book.formula.name}; to check in {formula}, give a --limit")
    return step_tolerance(book)


def _standard(
    job: Job, name: str | None, conditions: atlas.Conditions, book: atlas.Atlas | atlas.Samples | None
) -> atlas.Samples | None:
    from atlas.matching.nearest import chips_of
    from atlas.readers import exists, typed

    if name is None or book is None:
        return None if name is None else job.read(name, conditions)
    chips = chips_of(book)
    rows = [row for row, chip in enumerate(chips.names) if chip == name] or [
        row for row, chip in enumerate(chips.names) if chip.lower() == name.lower()
    ]
    if not rows and not (exists(name) or typed.recognises(name) or name == "-"):
        raise AtlasError(f"--standard {name}: the atlas has no chip of this name, and there is no such file")
    return chips.take(rows) if rows else job.read(name, conditions)


def _tally(table: atlas.Table) -> str:
    counts = Counter(table["verdict"])
    return ", ".join(
        f"{counts[verdict]:,} {verdict}" for verdict in ("pass", "warn", "fail", "error") if counts[verdict]
    )


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--standard",
    metavar="COLOUR|FILE",
    help=f"{_STANDARD_HELP}; with --atlas, a chip.  [default: the one that the file links]",
)
@click.option("--formula", metavar="NAME", help=f"{FORMULA_HELP}  [default: ciede2000]")
@click.option("--limit", type=float, help="The largest difference that passes.")
@click.option(
    "--tolerance",
    "tolerance_file",
    metavar="FILE",
    help="A tolerance file, which may hold the standard and the conditions.",
)
@click.option(
    "--warn-at", type=float, metavar="SHARE", help="Warn above this share of the tolerance, such as 0.8."
)
@click.option(
    "--atlas",
    "chips",
    metavar="ATLAS",
    help="With no limit, its step is the tolerance; with no standard, its nearest chip is the standard.",
)
@click.option("--average", is_flag=True, help="Merge repeat readings of one name, and report their scatter.")
@click.option(
    "--sensor",
    metavar="FILE",
    help="The instrument's sensitivities: warn where its worst error could carry a pass over the limit.",
)
@click.option(
    "--path",
    "reference",
    metavar="FILE",
    help="A reference run, for timed readings of a colour that should change.",
)
@click.option("--time-limit", type=float, help="With --path, how far ahead or behind still passes.")
@click.option("--report", metavar="FILE.pdf", help="Write a report to sign.")
@with_job()
def check(
    job: Job,
    files: tuple[str, ...],
    standard: str | None,
    formula: str | None,
    limit: float | None,
    tolerance_file: str | None,
    warn_at: float | None,
    chips: str | None,
    average: bool,
    sensor: str | None,
    reference: str | None,
    time_limit: float | None,
    report: str | None,
) -> int:
    """Pass or fail against a standard.

    Exits with 0 if all pass or warn, 1 if any fails, and 2 if any could not be judged.

    \b
    Example:
      atlas check batches.qtx --observer 10 --formula cmc --limit 1 --report check.pdf
    """
    if reference and (standard or chips or average or sensor or report):
        raise AtlasError(
            "--path takes its standards from the reference run; leave out --standard, --atlas, --average, "
            "--sensor and --report"
        )
    if time_limit is not None and not reference:
        raise AtlasError("--time-limit is for timed readings; give the reference run with --path")
    stored = atlas.load_tolerance(job.uses(tolerance_file)) if tolerance_file else None
    own, owner = stored.conditions if stored else None, f"the tolerance {tolerance_file}"
    book = job.any_atlas(chips, own, owner) if chips else None
    conditions = job.conditions(own, owner) if book is None else book.conditions
    tolerance = _tolerance(stored, limit, formula, book)
    if tolerance and warn_at is not None:
        tolerance = replace(tolerance, warn_at=warn_at)
    if reference:
        table = atlas.check_path(
            job.samples(files, conditions),
            job.read(reference, conditions),
            tolerance,
            formula=formula,
            time_limit=time_limit,
        )
        shown = ("name", "time", "reference_time", "ahead", "delta", "verdict", "dL", "dC", "dH")
        return job.finish(table, shown=shown, summary=_tally(table), failed="fail" in table["verdict"])

    instrument = atlas.read_sensor(job.uses(sensor)) if sensor else None
    warn(instrument.warnings if instrument else ())
    aim, samples = _standard(job, standard, conditions, book), job.samples(files, conditions)
    with progress() as working:
        result = atlas.check(
            samples,
            tolerance,
            standard=aim,
            atlas=book,
            formula=formula,
            average=average,
            sensor=instrument,
            progress=working,
        )
    job.report(report, replace(result, errors=(*job.errors, *result.errors)))
    delta = result["delta"][result["verdict"] != "error"]
    summary = _tally(result) + (
        f"; {result.formula} under {conditions.label}: mean {delta.mean():.3g}, largest {delta.max():.3g}"
        if len(delta)
        else ""
    )
    return job.finish(
        result,
        shown=(
            "name",
            "condition",
            "standard",
            "delta",
            "verdict",
            "dL",
            "dC",
            "dH",
            "readings",
            "scatter",
            "difference",
            "criterion",
        ),
        swatches={"name": result.batches.XYZ, "standard": result.standards.XYZ},
        white=conditions.white,
        summary=summary,
        failed="fail" in result["verdict"],
    )


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--standard",
    metavar="COLOUR|FILE",
    help="A typed colour or a file with one colour.  [default: the one that the file links]",
)
@click.option(
    "--out",
    "target",
    metavar="FILE.toml",
    help="Where to write the tolerance.  [default: output/tolerance.toml]",
)
@click.option(
    "--coverage",
    type=float,
    default=0.95,
    show_default=True,
    help="With accepted batches alone, the share that the tolerance should hold.",
)
@click.option(
    "--formula",
    metavar="NAME",
    help="The formula of the plain limit to beat.  [default: the best of ciede2000, cmc and cie76]",
)
@with_job(out=False)
def fit(
    job: Job,
    files: tuple[str, ...],
    standard: str | None,
    target: str | None,
    coverage: float,
    formula: str | None,
) -> int:
    """Learn a tolerance from past batches.

    FILE has a verdict column (pass/fail, yes/no, 1/0), or holds accepted batches alone. The errors
    shown are cross-validated.

    \b
    Example:
      atlas fit history.csv --standard lab:52,10,-8 --out tolerance.toml
    """
    from atlas.writers.tolerances import tolerance_toml

    conditions = job.conditions()
    result = atlas.fit_tolerance(
        job.samples(files, conditions),
        _standard(job, standard, conditions, None),
        formula=formula,
        coverage=coverage,
    )
    job.write(target or "output/tolerance.toml", [tolerance_toml(result.tolerance)])
    shown = ("model", "false_accepts", "false_rejects", "false_accept_rate", "false_reject_rate", "tolerance")
    summary = (
        f"kept the {result['model'][0]}, from {result['accepted'][0]:,} accepted and "
        f"{result['rejected'][0]:,} rejected batches; errors are cross-validated"
    )
    return job.finish(result, shown=shown, summary=summary)


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--standard",
    metavar="COLOUR|FILE",
    help=f"{_STANDARD_HELP}.  [default: the one that the file links, or else the batches' median]",
)
@click.option(
    "--limit", type=float, default=1.0, show_default=True, help="The largest difference within a group."
)
@click.option("--formula", default="ciede2000", show_default=True, metavar="NAME", help=FORMULA_HELP)
@click.option(
    "--block",
    type=float,
    nargs=3,
    default=(0.5, 0.5, 0.5),
    show_default=True,
    metavar="dL dC dH",
    help="The size of one 555 block.",
)
@with_job()
def sort(
    job: Job,
    files: tuple[str, ...],
    standard: str | None,
    limit: float,
    formula: str,
    block: tuple[float, float, float],
) -> int:
    """Shade groups and 555 codes.

    \b
    Example:
      atlas sort rolls.csv --standard lab:52,10,-8 --formula cmc --limit 0.6
    """
    conditions = job.conditions()
    table = atlas.sort_shades(
        job.samples(files, conditions),
        _standard(job, standard, conditions, None),
        limit=limit,
        formula=formula,
        block=block,
    )
    return job.finish(
        table,
        summary=f"{len(table):,} batch(es) in {len(set(table['group'])):,} group(s), each within {limit:g} "
        f"({formula})",
    )


COMMANDS = (check, fit, sort)
