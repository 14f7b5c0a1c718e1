"""Fills in the generated parts of the manual. `make docs` runs it, and tests check its work."""

import re
from functools import cache
from pathlib import Path

from radier.engines.verify.cases import reference_cases
from radier.engines.verify.checks import checked
from radier.engines.verify.tables import HEADINGS, tables
from tools.reference_tables import key_tables, result_rows

DOCS = Path(__file__).parents[1] / "docs"
CASES = {case.name: case for case in reference_cases()}
GENERATED = re.compile(r"(<!-- generated: (.+?) -->\n).*?(?=<!-- end -->)", re.DOTALL)


@cache
def checks_of(name):
    return checked(CASES[name])


def markdown(headings, rows):
    lines = [headings, *([cell.replace("|", r"\|") for cell in row] for row in rows)]
    first, *rest = (f"| {' | '.join(line)} |\n" for line in lines)
    return "".join([first, "|---" * len(headings) + "|\n", *rest])


def verification():
    for table in tables([check for name in CASES for check in checks_of(name)]):
        yield f"## {table.title}\n\n{table.about}\n"
        yield markdown(HEADINGS, table.rows)
        if table.notes:
            yield "".join(f"{number}. {note}\n" for number, note in enumerate(table.notes, 1))


def keys(kind=None):
    for heading, introduction, rows in key_tables(kind):
        yield f"### {heading}\n\n{introduction}".strip() + "\n"
        yield markdown(["Key", "Meaning", "Takes"], rows)


def results(kind):
    yield markdown(["Result", "Dimensions", "Unit", "Meaning"], result_rows(kind))


PARTS = {"verification": verification, "keys": keys, "results": results}


def filled(page):
    def part(match):
        name, *arguments = match[2].split()
        return "\n".join([match[1], *PARTS[name](*arguments), ""])

    return GENERATED.sub(part, page.read_text("utf-8"))


if __name__ == "__main__":
    for page in sorted(DOCS.rglob("*.md")):
        page.write_text(filled(page), "utf-8")
