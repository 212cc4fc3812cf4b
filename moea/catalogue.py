"""Names → algorithms and problems. Each is imported when it is first asked for."""

import functools
from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Any

from moea.core.algorithm import Algorithm
from moea.core.errors import InputError, fold, nearest
from moea.core.parameters import build, parse
from moea.core.problem import Problem
from moea.problems.benchmark import Benchmark

ALGORITHMS = {
    "nsga2": "moea.algorithms.nsga2:NSGA2",
    "mocma": "moea.algorithms.mocma:MOCMA",
    "moead": "moea.algorithms.moead:MOEAD",
    "vega": "moea.algorithms.vega:VEGA",
    "pymoo-nsga2": "moea.reference.algorithms:PymooNSGA2",
    "pymoo-smsemoa": "moea.reference.algorithms:PymooSMSEMOA",
    "pymoo-moead": "moea.reference.algorithms:PymooMOEAD",
    "pymoo-nsga3": "moea.reference.algorithms:PymooNSGA3",
    "pymoo-spea2": "moea.reference.algorithms:PymooSPEA2",
    "pymoo-ctaea": "moea.reference.algorithms:PymooCTAEA",
}

SUITES = {
    "Classic, constrained": "moea.problems.classic:CONSTRAINED",
    "Engineering": "moea.problems.engineering:BENCHMARKS",
    "CTP": "moea.problems.ctp:BENCHMARKS",
    "MW": "moea.problems.mw:BENCHMARKS",
    "ZDT": "moea.problems.zdt:BENCHMARKS",
    "DTLZ": "moea.problems.dtlz:BENCHMARKS",
    "Classic, unconstrained": "moea.problems.classic:UNCONSTRAINED",
}

DEFAULT_PROBLEM = "osy"
DEFAULT_ALGORITHMS = ("nsga2", "mocma", "moead", "vega")
RECOMMENDED_ALGORITHM = "nsga2"


def algorithm(name: str, /, **options: Any) -> Algorithm:
    """An algorithm by name: `algorithm("moead", population=200)` or `algorithm("moead:neighbors=10")`."""
    name, options = _split("algorithm", name, options)
    kind = algorithm_class(name)
    return build(kind, kind.name, options)


def problem(name: str, /, **options: Any) -> Problem:
    """A built-in problem by name, such as `problem("dtlz2", n_obj=5)` or `problem("dtlz2:n_obj=5")`."""
    name, options = _split("problem", name, options)
    return benchmark(name).build(**options)


def algorithm_class(name: str) -> type[Algorithm]:
    """Found by its name or its title, whatever their case and punctuation."""
    by_name = {fold(key): path for key, path in ALGORITHMS.items()}
    if fold(name) in by_name:
        kind: type[Algorithm] = resolve_name(by_name[fold(name)])
        return kind
    kinds = algorithm_classes()
    return algorithm_class(_by_title("algorithm", name, {kind.name: kind.title for kind in kinds}))


def algorithm_classes() -> list[type[Algorithm]]:
    return [resolve_name(path) for path in ALGORITHMS.values()]


def benchmark(name: str) -> Benchmark:
    """Found by its name or its title, whatever their case and punctuation."""
    entries = {entry.name: entry for suite in suites().values() for entry in suite}
    return entries[_by_title("problem", name, {key: entry.title for key, entry in entries.items()})]


def problem_title(name: str) -> str:
    """A built-in problem's title, with its options; any other name as it is."""
    base, colon, options = name.partition(":")
    titles = {entry.name: entry.title for suite in suites().values() for entry in suite}
    return f"{titles[base]}{colon and ': '}{options.replace(',', ', ')}" if base in titles else name


@functools.cache
def suites() -> dict[str, tuple[Benchmark, ...]]:
    return {title: resolve_name(path) for title, path in SUITES.items()}


def _split(what: str, text: str, options: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    if not isinstance(text, str):
        raise InputError(f"the {what} is {text!r}, but must be a name; `moea list` shows them")
    name, in_text = parse(text)
    if twice := in_text.keys() & options.keys():
        raise InputError(f"{name}: {min(twice)} is given twice")
    return name, in_text | options


def _by_title(what: str, name: str, titles: Mapping[str, str]) -> str:
    spellings = {title: key for key, title in titles.items()} | {key: key for key in titles}
    for spelling, key in spellings.items():
        if fold(spelling) == fold(name):
            return key
    close = nearest(name, spellings)
    hint = f"did you mean {spellings[close]!r}?" if close else f"`moea list {what}s` shows them all"
    raise InputError(f"there is no {what} {name!r}; {hint}")
