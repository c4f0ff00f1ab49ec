"""Bring the Chinese catalogue up to date with the source, compile it, and list what is missing.

    python tools/translations.py           rewrites the catalogue
    python tools/translations.py --check   changes nothing; fails if it is stale or incomplete

It needs GNU gettext's xgettext.
"""

import ast
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import polib

ROOT = Path(__file__).parent.parent
PACKAGES = ("naijiu", "assets", "inspections", "assessment", "reports")
CATALOGUE = Path("locale/zh_Hans/LC_MESSAGES/django.po")
PLACEHOLDER = re.compile(r"\{[\w:,.]*\}|%\(\w+\)s")


def source_messages() -> list[polib.POEntry]:
    with TemporaryDirectory() as scratch:
        for package in PACKAGES:
            skipped = shutil.ignore_patterns("static", "locale", "samples", "__pycache__")
            shutil.copytree(ROOT / package, Path(scratch, package), ignore=skipped)
        Path(scratch, "locale").mkdir()
        extract = "import django.core.management as m; m.execute_from_command_line()"
        command = [sys.executable, "-E", "-c", extract, "makemessages", "-l", "zh_Hans", "-v0"]
        # With settings, makemessages would write part of the messages somewhere else.
        plain = {name: v for name, v in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
        subprocess.run(command, cwd=scratch, env=plain, check=True)
        return list(polib.pofile(str(scratch / CATALOGUE)))


def hidden_messages() -> list[str]:
    """xgettext does not look inside f-strings."""
    return [
        f"Translated inside an f-string: {path.relative_to(ROOT)}:{call.lineno}"
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
        for text in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(text, ast.JoinedStr)
        for call in ast.walk(text)
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("_", "gettext")
    ]


def main(check: bool) -> int:
    path = ROOT / "naijiu" / CATALOGUE
    catalogue = polib.pofile(str(path), wrapwidth=0)
    known = {entry.msgid_with_context: entry.msgstr for entry in catalogue}
    wanted = sorted(source_messages(), key=lambda entry: entry.msgid_with_context)
    catalogue[:] = [
        polib.POEntry(msgctxt=e.msgctxt, msgid=e.msgid, msgstr=known.pop(e.msgid_with_context, ""))
        for e in wanted
    ]
    faults = [f"No longer used: {text}" for text in known] if check else []
    faults += hidden_messages()
    for entry in catalogue:
        if not entry.msgstr:
            faults.append(f"Not translated: {entry.msgid}")
        elif set(PLACEHOLDER.findall(entry.msgid)) != set(PLACEHOLDER.findall(entry.msgstr)):
            faults.append(f"Placeholders differ: {entry.msgid}")
    if not check:
        catalogue.save()
        catalogue.save_as_mofile(str(path.with_suffix(".mo")))
    print("\n".join(faults) or f"All {len(catalogue)} messages are translated.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main("--check" in sys.argv))
