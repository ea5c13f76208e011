#!/usr/bin/env python3
"""Fails if a public name is neither in docs/api.md nor in a page that it links to."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DECLARATION = re.compile(
    r"(?:class|struct|enum class|concept|using) (\w+)(?![\w:])"
    r"|(?:inline )?constexpr [^(]* (\w+) ="
    r"|(?![ /#}]|template|requires|static_assert|RECONE_)(?:[^=(]*[ &*])?(\w+)\("
)


def names_in(header: Path) -> set[str]:
    """What starts a line directly inside `namespace recone`, as clang-format lays it out."""
    names = set()
    namespaces: list[str] = []
    for line in header.read_text().splitlines():
        if opened := re.match(r"namespace ([\w:]+) \{", line):
            namespaces.append(opened[1])
        elif line.startswith("}  // namespace"):
            namespaces.pop()
        elif namespaces == ["recone"] and (declared := DECLARATION.match(line)):
            names.add(next(name for name in declared.groups() if name))
    return names


def documented_words() -> set[str]:
    """The words that those pages set as code."""
    api = (ROOT / "docs/api.md").read_text()
    pages = [(ROOT / "docs" / page).read_text() for page in re.findall(r"\]\(([\w-]+\.md)", api)]
    code = re.findall(r"```.*?```|`[^`]+`|^    [^\n]+", "\n".join([api, *pages]), re.S | re.M)
    return set(re.findall(r"\w+", " ".join(code)))


def main() -> int:
    names = set().union(*map(names_in, (ROOT / "include").rglob("*.hpp")))
    missing = sorted(names - documented_words())
    print(f"{len(names)} public names; not in the manual: {', '.join(missing) or 'none'}")
    return 1 if missing or "solve" not in names else 0


if __name__ == "__main__":
    sys.exit(main())
