"""Print the table of docs/verification.md from the cases in data/."""

from mechanics import allowance, computed, reference_cases, solve
from radier.report.figures import display_unit


def rows(name, case):
    result = solve(**case["study"])
    for value in case["values"]:
        factor, unit = display_unit(value["result"], result[value["result"]].attrs["units"])
        found, expected = computed(result, value), value["expected"]
        error, allowed = found - expected, allowance(value)
        if "tolerance" in value:
            errors = f"{100 * error / expected:+.2f} %", f"{100 * value['tolerance']:g} %"
        else:
            errors = f"{factor * error:+.2g}", f"{factor * allowed:.2g}"
        label = f"{value['label']} ({unit})" if unit else value["label"]
        figures = f"{factor * found:.4g}", f"{factor * expected:.4g}"
        yield name, label, *figures, value["origin"], *errors
        name = ""


if __name__ == "__main__":
    print("| Case | Value | Radier | Reference | Origin | Error | Tolerance |")
    print("|---|---|---|---|---|---|---|")
    for named in reference_cases().items():
        for cells in rows(*named):
            print(f"| {' | '.join(cells)} |")
