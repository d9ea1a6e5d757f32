"""A site hook that writes the API reference from the docstrings and the C header.

`<!-- reference: NAME -->` in a page stands for a package's public names, or for a header's.
"""

import ast
import inspect
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from properdocs.config.defaults import ProperDocsConfig

_MARKER = re.compile(r"<!-- reference: (\S+) -->")
_LEADING_COMMENT = re.compile(r"(?s)/\*(.*?)\*/\s*")
# A function, a type, or the first of a group of constants.
_C_NAMES = (r"FG_API [^(]*?(\w+)\(", r"(?s)typedef.*\b(\w+);$", r"#define (\w+) +[\d(]")


def on_page_markdown(markdown: str, config: ProperDocsConfig, **_: Any) -> str:
    def expand(marker: re.Match[str]) -> str:
        if marker[1].endswith(".h"):
            return c_reference((Path(config.docs_dir).parent / marker[1]).read_text("utf-8"))
        return python_reference(marker[1])

    return _MARKER.sub(expand, markdown)


def python_reference(package: str) -> str:
    module, parts = import_module(package), []
    for name in sorted(module.__all__, key=lambda name: (name[0].isupper(), name)):
        member = getattr(module, name)
        parts.append(f"### `{package}.{name}`")
        parts += _class_parts(member) if inspect.isclass(member) else _function_parts(member)
    return "\n\n".join(parts)


def _parsed(member: Any) -> tuple[Any, list[str]]:
    source = inspect.getsource(inspect.unwrap(member))
    return ast.parse(source).body[0], source.splitlines()


def _function_parts(function: Any) -> list[str]:
    return _described(*_parsed(function))


def _described(node: ast.FunctionDef, lines: list[str]) -> list[str]:
    """The signature as the source lays it out, and then the docstring."""
    signature = "\n".join(
        line[node.col_offset :] for line in lines[node.lineno - 1 : node.body[0].lineno - 1]
    )
    signature = signature[: signature.rindex(":")]
    decorators = "".join(f"@{ast.unparse(each)}\n" for each in node.decorator_list)
    return [_code("python", decorators + signature), ast.get_docstring(node) or ""]


def _class_parts(kind: type) -> Iterator[str]:
    """A base that is ours lends its fields and methods, as it may not be public itself."""
    package = kind.__module__.partition(".")[0]
    ours = [base for base in reversed(kind.__mro__) if base.__module__.startswith(package)]
    classes = [_parsed(base) for base in ours]
    node, lines = classes[-1]
    decorators = [f"@{ast.unparse(each)}" for each in node.decorator_list]
    fields = [line for each in classes for line in _field_lines(*each)]
    yield _code(
        "python", "\n".join([*decorators, lines[node.lineno - 1], *(fields or ["    ..."])])
    )
    yield ast.get_docstring(node) or ""
    methods = {
        item.name: (item, source)
        for base, source in classes
        for item in base.body
        if isinstance(item, ast.FunctionDef) and (item.name == "__init__" or item.name[0] != "_")
    }
    for name, method in methods.items():
        yield f"#### `{kind.__name__}.{name}`"
        yield from _described(*method)


def _field_lines(node: ast.ClassDef, lines: list[str]) -> Iterator[str]:
    """With the comments above and beside each."""
    for item in node.body:
        if isinstance(item, ast.AnnAssign | ast.Assign) and not ast.unparse(item).startswith("_"):
            first = item.lineno - 1
            while lines[first - 1].lstrip().startswith("#"):
                first -= 1
            yield from lines[first : item.end_lineno]


def c_reference(header: str) -> str:
    """A section for each paragraph of the header that declares something."""
    preface = _LEADING_COMMENT.match(header)
    assert preface, "a header opens with a comment"
    parts = [_code("text", _uncommented(preface[1]))]
    for paragraph in header[preface.end() :].split("\n\n"):
        comment = _LEADING_COMMENT.match(paragraph)
        code = paragraph[comment.end() :] if comment else paragraph
        if name := next((m[1] for form in _C_NAMES if (m := re.match(form, code))), None):
            words = _uncommented(comment[1]) if comment else ""
            parts += [f"### `{name}`", _code("c", code), words]
    return "\n\n".join(parts)


def _uncommented(comment: str) -> str:
    return re.sub(r"(?m)^ \* ?", "", comment).strip()


def _code(language: str, text: str) -> str:
    return f"```{language}\n{text}\n```"
