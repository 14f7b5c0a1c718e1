"""How long `radier solve` takes as a whole process, the first time and afterwards."""

from benchmarks.cases import A, B
from benchmarks.measuring import require
from benchmarks.processes import command, python, saved
from benchmarks.table import Row

# Its last line names every module that a command loaded from an installed library.
LISTING = """
import sys
from radier.cli import main
status = main(sys.argv[1:])
specs = {name: getattr(module, "__spec__", None) for name, module in list(sys.modules.items())}
print(*(
    name for name, spec in specs.items()
    if spec and spec.name == name and "-packages" in (spec.origin or "")
    and not name.startswith("radier")
))
sys.exit(status)
"""
IMPORTING = "import sys\nfor name in sys.argv[1:]: __import__(name)"


def whole_process(run):
    words = ("solve", saved(run, A))
    command(*words)  # compiling would load more modules than a later run does
    modules = python("-c", LISTING, *words).answer.splitlines()[-1].split()
    require("numpy" in modules, "the libraries that Radier loads were not found")
    pairs = [
        (command(*words).seconds, python("-c", IMPORTING, *modules).seconds)
        for _ in range(run.sized(5, 1))
    ]
    ours, bare = map(min, zip(*pairs, strict=True))
    yield Row("`radier solve` on A / importing the libraries it loads", ours, bare).at_most(1.5)


def first_run(run):
    # Compiling cannot be shrunk, so a quick run leaves it out.
    for name, study in run.sized({"half-space": A, "layered": B}, {}).items():
        path, cache = saved(run, study), str(run.scratch / f"compiled {name}")
        first, second = (command("solve", path, NUMBA_CACHE_DIR=cache) for _ in range(2))
        require("Compiling" in first.answer, "the first run did not say that it was compiling")
        require(second.answer in first.answer, "the two runs printed different results")
        label = f"First `radier solve`, compiling ({name}) / the second"
        yield Row(label, first.seconds, second.seconds).under(30)


BENCHMARKS = (whole_process, first_run)
