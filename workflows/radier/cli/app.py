"""Commands and their options. Each imports its work when it runs, so that help is instant."""

from pathlib import Path
from typing import Annotated

import typer

from radier.cli.status import FAILED_CASES, MISSED

app = typer.Typer(
    help="Solve, sweep and optimise piled rafts. Start with: radier example",
    epilog="Exit status: 0 done, 1 a reference value is missed, 2 bad input, 3 no solution, "
    "4 a sweep has failed cases.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

FORMATS = ".nc, .csv, .parquet, .xlsx, .vtu or .dxf"
StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="A study file, in TOML.")]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Replace a key, as in piles.length=20. May repeat."
    ),
]
Workers = Annotated[
    int | None,
    typer.Option(
        metavar="N", help="Local processes. By default one for a small job, else every core."
    ),
]
Threads = Annotated[
    int | None,
    typer.Option(metavar="N", help="Threads for a large model. By default one for each core."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on an existing Dask cluster.")
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the output if it exists.")]
Json = Annotated[bool, typer.Option("--json", help="Print only a JSON object, in kN, m and kPa.")]
ResultFile = Annotated[
    Path | None,
    typer.Option("-o", "--output", metavar="OUT.nc", help=f"Save the results: {FORMATS}."),
]
StoredResult = Annotated[
    Path,
    typer.Argument(metavar="RESULT", help="A .nc file, a sweep store or an optimisation folder."),
]
Case = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY=VALUE", help="Choose cases of a sweep, as in piles.length=20. May repeat."
    ),
]


def _print_version(asked: bool) -> None:
    if asked:
        from radier.version import version

        print(f"radier {version()}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
    debug: Annotated[bool, typer.Option("--debug", help="Show a traceback on any error.")] = False,
) -> None:
    """Declared for the help text; `main` acts on --debug wherever it stands."""


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The study to copy.")] = None,
    folder: Annotated[
        Path | None, typer.Argument(metavar="[FOLDER]", help="Where to; by default ./NAME.")
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """List the shipped studies, or copy one out."""
    from radier.cli import examples

    if name is None:
        examples.list_examples()
    else:
        examples.copy_example(name, folder or Path(name), overwrite)


@app.command()
def check(
    study: StudyFile,
    settings: Settings = None,
    draw: Annotated[
        Path | None,
        typer.Option("--draw", metavar="FILE", help="Draw the model: .png, .svg or .pdf."),
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Validate a study; show its totals, cases, time and memory."""
    from radier.cli import checking, solving

    checking.check(solving.read_study(study, settings), draw, overwrite)


@app.command()
def solve(
    study: StudyFile,
    output: ResultFile = None,
    settings: Settings = None,
    as_json: Json = False,
    overwrite: Overwrite = False,
    threads: Threads = None,
) -> None:
    """Run one analysis."""
    from radier.cli import solving

    solving.solve(solving.read_study(study, settings), output, as_json, overwrite, threads)


@app.command()
def converge(
    study: StudyFile,
    output: ResultFile = None,
    settings: Settings = None,
    overwrite: Overwrite = False,
) -> None:
    """Solve on three meshes, and estimate the mesh's error."""
    from radier.cli import solving

    solving.converge(solving.read_study(study, settings), output, overwrite)


@app.command()
def sweep(
    study: StudyFile,
    output: Annotated[
        Path,
        typer.Option(
            "-o", "--output", metavar="OUT.zarr", help="The store to fill, resume or extend."
        ),
    ],
    settings: Settings = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    retry: Annotated[bool, typer.Option("--retry", help="Solve the failed cases again.")] = False,
    overwrite: Overwrite = False,
) -> None:
    """Solve every case of the study's [sweep]."""
    from radier.cli import solving, sweeping

    read = solving.read_study(study, settings)
    sweeping.warn_of_swept(read, settings or ())
    if sweeping.sweep(read, output, workers, scheduler, retry, overwrite):
        raise typer.Exit(FAILED_CASES)


@app.command()
def optimise(
    study: StudyFile,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FOLDER", help="The folder to fill or resume."),
    ] = None,
    settings: Settings = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
    overwrite: Overwrite = False,
) -> None:
    """Find the best design for the study's [optimise]."""
    from radier.cli import optimising, solving

    optimising.optimise(
        solving.read_study(study, settings), output, workers, scheduler, as_json, overwrite
    )


app.command("optimize", hidden=True)(optimise)


@app.command()
def verify(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME]...", help="A part of a case's name, or a kind of study."),
    ] = None,
    only_list: Annotated[bool, typer.Option("--list", help="List the cases; run none.")] = False,
    as_json: Json = False,
) -> None:
    """Run the reference cases; print computed, expected and error."""
    from radier.cli import verifying

    if only_list and as_json:
        raise typer.BadParameter("cannot be given together with --list", param_hint="--json")
    if only_list:
        verifying.list_cases(names or ())
    elif not verifying.verify(names or (), as_json):
        raise typer.Exit(MISSED)


@app.command()
def report(
    result: StoredResult,
    output: Annotated[
        Path,
        typer.Option(
            "-o", "--output", metavar="FILE", help="A page in .html; pictures in .png, .svg, .pdf."
        ),
    ],
    picture: Annotated[
        str | None, typer.Option(metavar="NAME", help="Draw only this picture.")
    ] = None,
    combination: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Draw only this combination; or envelope, max or min."),
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Write a report as one self-contained page, or its pictures."""
    from radier.cli import reporting

    reporting.report(result, output, picture, combination, overwrite)


@app.command()
def export(
    result: StoredResult,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE", help=f"Ends in {FORMATS}.")
    ],
    table: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The table to write. A foundation has cases (the default), piles, schedule, "
            "shafts, probes, nodes and others, and for a structural model, model-springs, "
            "sap2000 and spring-errors.",
        ),
    ] = None,
    case: Case = None,
    combination: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Write only this combination; or envelope, max or min."),
    ] = None,
    joints: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Put the springs on the joints in this table."),
    ] = None,
    joints_option: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="How to read it, as in units=mm. May repeat."),
    ] = None,
    smooth: Annotated[
        bool, typer.Option("--smooth", help="Make springs alike in each zone and pile group.")
    ] = False,
    overwrite: Overwrite = False,
) -> None:
    """Write a result as NetCDF, a table, a workbook, a mesh or a drawing."""
    from radier.cli import exporting

    read = exporting.read_joints(joints, joints_option)
    exporting.export(result, output, table, case, combination, overwrite, read, smooth)


@app.command()
def schema(
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE.json", help="Instead of printing."),
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Print the JSON Schema of study files, for editors."""
    from radier.cli import schemas

    schemas.schema(output, overwrite)
