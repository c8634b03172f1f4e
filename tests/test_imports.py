"""Imports point down the table in docs/contributing.md, and no files import each other."""

import graphlib
import re
from pathlib import Path

import pytest

PROJECT = Path(__file__).parent.parent
ITEM = r"^\s*(?:pub\S* )?(?:const )?(?:struct|enum|trait|type|fn|const|static|macro_rules!) (\w+)"


def read_modules(folder):
    """The code of each module by its path, without comments and tests."""
    modules = {}
    for file in folder.rglob("*.rs"):
        path = file.relative_to(folder).with_suffix("").parts
        if path != ("main",) and not path[-1].endswith("tests"):
            code = re.sub(r"//.*", "", file.read_text().split("#[cfg(test)]\nmod tests {")[0])
            modules[path[:-1] if path[-1] in ("mod", "lib") else path] = code
    return modules


def paths_in(code):
    """Every path with `::` in some code. `a::{b, c}` counts as `a::b` and `a::c`."""
    for start, group in re.findall(r"(\w+(?:::\w+)*)::(\w+|\{[^;]*\}(?=;))", code):
        for end in re.findall(r"[\w:]+", group):
            yield (*start.split("::"), *end.split("::"))


def owner(modules, user, path):
    """The module that defines what a path names in `user`, through any imports and re-exports."""
    here = user
    for name in path:
        if name in ("crate", "super", "self"):
            here = {"crate": (), "super": here[:-1], "self": here}[name]
        elif (*here, name) in modules:
            here = (*here, name)
        elif here != user and name in re.findall(ITEM, modules[here], re.MULTILINE):
            return here
        else:
            uses = " ".join(re.findall(r"\buse [^;]*;", modules[here]))
            imports = (tuple(part for part in it if part != "self") for it in paths_in(uses))
            source = next((it for it in imports if it[-1] == name and it[0] != name), None)
            rest = path[path.index(name) + 1 :]
            return source and owner(modules, here, source + rest)
    return None


def imports_in(folder):
    """For each module, those whose items it uses. Passing an item on is no use of it."""
    modules = read_modules(folder)
    graph = {}
    for user, code in modules.items():
        passed_on = " ".join(re.findall(r"\bpub\S* use [^;]*;", code))
        code = re.sub(r"\bpub\S* use [^;]*;", "", code)
        used = [path for path in paths_in(passed_on) if re.search(rf"\b{path[-1]}\b", code)]
        graph[user] = {owner(modules, user, path) for path in [*paths_in(code), *used]}
        graph[user] -= {None, user}
    return graph


def test_imports_point_down_the_table_and_form_no_circle():
    graph = imports_in(PROJECT / "src")
    page = (PROJECT / "docs/contributing.md").read_text()
    layers = re.findall(r"^\| `(\w+)/` \|", page, re.MULTILINE)
    assert sorted(layers) == sorted({module[0] for module in graph if module})
    upwards = [
        (user, used)
        for user, all_used in graph.items()
        for used in all_used
        if user and layers.index(used[0]) < layers.index(user[0])
    ]
    assert upwards == []
    graphlib.TopologicalSorter(graph).prepare()


def test_a_circle_is_found_through_a_re_export(tmp_path):
    for name, code in {
        "lib.rs": "mod a;\nmod b;",
        "a/mod.rs": "mod inner;\npub(crate) use inner::{A, Other};",
        "a/inner.rs": "use crate::b::{self};\npub struct A(b::B);",
        "b.rs": "use crate::a::A;\npub struct B(Box<A>);",
    }.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(code)
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(imports_in(tmp_path)).prepare()
