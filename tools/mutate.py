"""`python -m tools.mutate [FILE...]`: mutation testing of the checker, readers aside. Needs `fork`.

The tests are collected and traced once. Each mutant replaces one function's code in memory, and runs in a
fork against the tests that reach the changed statement, until one fails. No file is changed.
"""

import ast
import contextlib
import copy
import importlib
import inspect
import os
import signal
import sys
import time
import tomllib
from collections import Counter, defaultdict
from pathlib import Path

import pytest
from _pytest.runner import runtestprotocol

import scipcert_checker

PACKAGE = Path(scipcert_checker.__file__).parent
TESTS = Path(__file__).parent.parent / "tests" / "checker"
EQUIVALENT = tomllib.loads(Path(__file__).with_name("equivalent_mutants.toml").read_text())
SECONDS_PER_TEST = 5
SWAPS = {ast.Lt: [ast.LtE], ast.LtE: [ast.Lt], ast.Gt: [ast.GtE], ast.GtE: [ast.Gt], ast.Add: [ast.Sub]}
SWAPS |= {ast.Sub: [ast.Add], ast.Mult: [ast.Add], ast.Eq: [ast.LtE, ast.GtE], ast.NotEq: [ast.Lt, ast.Gt]}
VALIDATORS = {"array", "whole", "wholes", "number", "flag", "identifier", "identifiers", "literal", "variables"}


def changed(node, **fields):
    other = copy.copy(node)
    vars(other).update(fields)
    return other


def variants(node):
    """Yield what a node can be replaced with."""
    match node:
        case ast.Expr(value=ast.Call()) | ast.AugAssign() | ast.Delete() | ast.Raise():
            yield ast.Pass()
        case ast.Assign(targets=[ast.Attribute() | ast.Subscript() | ast.Tuple(elts=[ast.Attribute(), *_])]):
            yield ast.Pass()
        case ast.If(body=[ast.Raise()]):
            pass  # removing the raise is the same mutant
        case ast.If() | ast.IfExp():
            yield from (changed(node, test=ast.Constant(value)) for value in (True, False))
        case ast.For(iter=ast.Tuple(elts=items)):
            yield from (changed(node, iter=changed(node.iter, elts=[item])) for item in items)
        case ast.BoolOp(values=values):
            for k in range(len(values)):
                rest = values[:k] + values[k + 1 :]
                yield changed(node, values=rest) if len(rest) > 1 else rest[0]
        case ast.Compare(ops=ops):
            for k, op in enumerate(ops):
                yield from (changed(node, ops=[*ops[:k], new(), *ops[k + 1 :]]) for new in SWAPS.get(type(op), []))
            if len(ops) == 2:
                yield changed(node, ops=ops[:1], comparators=node.comparators[:1])
                yield ast.Compare(node.comparators[0], ops[1:], node.comparators[1:])
        case ast.BinOp():
            yield from (changed(node, op=new()) for new in SWAPS.get(type(node.op), []))
        case ast.UnaryOp():
            yield node.operand
        case ast.Constant(value=bool()):
            yield ast.Constant(not node.value)
        case ast.Attribute(attr="core_bound"):
            yield changed(node, attr="bound")
        case ast.Call(func=ast.Name(id="all")):
            yield changed(node, func=ast.Name("any", ast.Load()))
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name, value=ast.Name(id="fields"))):
            if name in VALIDATORS:
                yield node.args[0]


def places(node, line):
    """Yield each node below this one, the first line of its statement, and a function that replaces it."""
    for field, value in ast.iter_fields(node):
        for k, child in enumerate(value) if isinstance(value, list) else [(field, value)]:
            if isinstance(child, ast.AST) and field not in ("annotation", "returns", "exc"):
                start = child.lineno if isinstance(child, ast.stmt) else line
                yield child, start, (value if isinstance(value, list) else vars(node)), k
                yield from places(child, start)


def mutants(path):
    """Yield the name, the function, the lines that a test must reach, and the mutated definition."""
    relative = path.relative_to(PACKAGE).with_suffix("")
    module = importlib.import_module(".".join((PACKAGE.name, *relative.parts)))
    for top in ast.parse(path.read_text()).body:
        owner = getattr(module, top.name) if isinstance(top, ast.ClassDef) else module
        for definition in top.body if isinstance(top, ast.ClassDef) else [top]:
            if not isinstance(definition, ast.FunctionDef):
                continue
            function = inspect.getattr_static(owner, definition.name)
            function = inspect.unwrap(getattr(function, "fget", function))
            # A mutant must keep the free variables, even if it drops the call of super().
            definition.body += [ast.parse(name).body[0] for name in function.__code__.co_freevars]
            seen = Counter()
            for node, line, holder, key in list(places(ast.Module(definition.body, []), definition.lineno)):
                for variant in variants(node):
                    holder[key] = variant
                    source = ast.unparse(top)
                    holder[key] = node
                    before, after = (ast.unparse(n).partition("\n")[0] for n in (node, variant))
                    name = f"{relative.name}.{definition.name}: {before} -> {after}"
                    seen[name] += 1
                    yield (
                        name + f" ({seen[name]})" * (seen[name] > 1),
                        function,
                        range(line, node.end_lineno + 1),
                        source,
                    )


def find_code(code, name):
    if code.co_qualname == name:
        return code
    return next(filter(None, (find_code(c, name) for c in code.co_consts if inspect.iscode(c))), None)


def passes(item):
    return not any(report.failed for report in runtestprotocol(item, log=False, nextitem=None))


def survives(function, source, items):
    original = function.__code__
    function.__code__ = find_code(compile(source, "mutant", "exec"), function.__qualname__)
    if pid := os.fork():
        function.__code__ = original
        status = os.waitpid(pid, 0)[1]
        with contextlib.suppress(ProcessLookupError):
            os.killpg(pid, signal.SIGKILL)  # workers that the mutant left behind
        return status == 0
    try:
        os.setpgid(0, 0)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        for item in items:
            item.repr_failure = lambda *arguments: ""  # rendering a traceback would cost more than the test
            signal.alarm(SECONDS_PER_TEST)
            if not passes(item):
                os._exit(1)
        os._exit(0)
    finally:
        os._exit(1)


class Campaign:
    """A pytest plugin that replaces the test loop."""

    def __init__(self, paths):
        self.paths, self.tally = paths, Counter()
        self.reaching, self.seconds = defaultdict(set), {}

    def trace(self, item):
        def on_line(frame, event, argument):
            self.reaching[frame.f_code.co_filename, frame.f_lineno].add(item)
            return on_line

        start = time.perf_counter()
        sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename.startswith(str(PACKAGE)) else None)
        try:
            if not passes(item):
                pytest.exit(f"{item.nodeid} fails with no mutation")
        finally:
            sys.settrace(None)
        self.seconds[item] = time.perf_counter() - start

    def tests_for(self, path, lines):
        """Tests of the same name come first, then the quick ones. Lines that only workers run are not traced."""
        items = set().union(*(self.reaching[str(path), line] for line in lines))
        if path.stem == "parallel":
            items = {item for item in self.seconds if item.path.stem == "test_parallel"}
        return sorted(items, key=lambda item: (item.path.stem != f"test_{path.stem}", self.seconds[item]))

    def pytest_runtestloop(self, session):
        for item in session.items:
            self.trace(item)
        for path in self.paths:
            for name, function, lines, source in mutants(path):
                if name in EQUIVALENT:
                    self.tally["equivalent"] += 1
                elif survives(function, source, self.tests_for(path, lines)):
                    self.tally["survived"] += 1
                    print(f"line {lines.start}: {name}", flush=True)
                else:
                    self.tally["killed"] += 1
        return True


def main():
    paths = [PACKAGE / name for name in sys.argv[1:]] or sorted([*PACKAGE.glob("*.py"), *PACKAGE.glob("rules/*.py")])
    campaign = Campaign([path for path in paths if path.stem != "__init__"])
    ignored = [f"--ignore={TESTS / name}" for name in ("readers", "fuzzing")]
    options = ["-q", "--capture=no", "--assert=plain", "-p", "no:cacheprovider", "-k", "not jobs and not foreign"]
    status = pytest.main([str(TESTS), *ignored, *options], plugins=[campaign])
    print(dict(campaign.tally))
    return int(status or campaign.tally["survived"] > 0)


if __name__ == "__main__":
    sys.exit(main())
