"""A site hook that brings in the README, and every file of the repository that a page links to.

Pages link to sources by their real paths, so that the links work in a plain Markdown viewer. Here
each source gets a page of its own. One that is missing gets none, which fails the link check.
"""

import posixpath
import re
from pathlib import Path

from properdocs.config.defaults import ProperDocsConfig
from properdocs.structure.files import File, Files

_FENCE_OR_LINK = re.compile(r"(?ms)^(`{3,}).*?^\1$|(?<=\]\()(?!\w+:)(?P<path>[^)#\s]+)")
_LANGUAGES = {".py": "python", ".c": "c", ".h": "c", ".toml": "toml", ".yml": "yaml"}


def on_files(files: Files, config: ProperDocsConfig) -> Files:
    root = Path(config.docs_dir).parent
    waiting = {f"docs/{file.src_uri}" for file in files.documentation_pages()} | {"README.md"}
    done: set[str] = set()
    while waiting:
        path = waiting.pop()
        done.add(path)
        text, targets = _relinked(_markdown_of(root, path), path)
        if file := files.get_file_from_path(_page_of(path)):
            file.content_string = text
        else:
            files.append(File.generated(config, _page_of(path), content=text))
        waiting |= {each for each in targets - done if _is_source(each) and (root / each).exists()}
    return files


def _is_source(path: str) -> bool:
    is_in_manual = path.startswith("docs/") and not path.startswith("docs/tools")
    return not (is_in_manual or path == "README.md" or path.startswith(("..", "/")))


def _page_of(path: str) -> str:
    if _is_source(path):
        # The site leaves out any name that starts with a dot.
        return f"source/{path}.md".replace("/.", "/dot-")
    return "index.md" if path == "README.md" else path.removeprefix("docs/")


def _relinked(markdown: str, path: str) -> tuple[str, set[str]]:
    """The text with links between the site's pages, and the paths that they stood for."""
    targets = set()

    def relink(match: re.Match[str]) -> str:
        if match["path"] is None or match["path"].startswith("/"):
            return match[0]
        target = posixpath.normpath(posixpath.join(posixpath.dirname(path), match["path"]))
        targets.add(target)
        return posixpath.relpath(_page_of(target), posixpath.dirname(_page_of(path)) or ".")

    return _FENCE_OR_LINK.sub(relink, markdown), targets


def _markdown_of(root: Path, path: str) -> str:
    file = root / path
    if file.is_dir():
        names = sorted(each.name for each in file.iterdir() if each.name != "__pycache__")
        return f"# `{path}/`\n\n" + "".join(f"- [`{name}`]({file.name}/{name})\n" for name in names)
    text = file.read_text("utf-8")
    if not _is_source(path):
        return text
    return f"# `{path}`\n\n``````{_LANGUAGES.get(file.suffix, 'text')}\n{text}\n``````\n"
