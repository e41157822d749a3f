"""Writes cldr.txt, lists.txt and nicknames.txt, the tables that come from other projects' data.

The first two are part of a version of similar keys, so run this only for a new version. It needs ICU's uconv, and
`pip install rigour==2.6.1 cleanco==2.3 nicknames==1.0.1`.
"""
import collections
import json
import re
import subprocess
import textwrap
import unicodedata
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

from cleanco import termdata
from nicknames import NickNamer
from rigour import _core as rigour

HERE = Path(__file__).parent
BEYOND_CYRILLIC = 0x530


def transform(rules: str, characters: list[str]) -> dict[str, str]:
    run = subprocess.run(["uconv", "-f", "utf-8", "-t", "utf-8", "-x", rules], input="\n".join(characters),
                         capture_output=True, encoding="utf-8", check=True)
    return dict(zip(characters, run.stdout.split("\n"), strict=True))


def is_needed(character: str) -> bool:
    """Hangul syllables are read letter by letter, and folding has removed capitals and compatibility forms."""
    return (unicodedata.category(character)[0] in "LM" and unicodedata.is_normalized("NFKC", character)
            and character == character.lower()
            and not unicodedata.name(character, "").startswith(("LATIN", "GREEK", "CYRILLIC", "HANGUL SYLLABLE")))


def section(name: str, entries: Iterable[str]) -> str:
    unbreakable = ", ".join(entry.replace(" ", "\0") for entry in sorted(set(entries)))
    lines = textwrap.wrap(unbreakable, 118, break_long_words=False, break_on_hyphens=False)
    return f"\n[{name}]\n" + "".join(line.rstrip(",").replace("\0", " ") + "\n" for line in lines)


def cldr() -> str:
    characters = [c for c in map(chr, range(BEYOND_CYRILLIC, 0x32400)) if is_needed(c)]
    by_spelling = collections.defaultdict(str)
    for character, latin in transform("Any-Latin; Latin-ASCII; Lower", characters).items():
        if character not in latin:
            by_spelling[re.sub("[^a-z]", "", latin)] += character
    simplified = transform("Hant-Hans", characters)
    icu = subprocess.check_output(["uconv", "--version"], encoding="utf-8").split()[-1]
    return (f"# Written by generate.py from the transforms of Unicode CLDR, as in ICU {icu}. See LICENSE.\n"
            + section("romanized", (f"{latin}={letters}" for latin, letters in by_spelling.items()))
            + section("simplified", (f"{old}={new}" for old, new in simplified.items() if old != new and len(new) == 1)))


def lists() -> str:
    territories = map(json.loads, rigour.territories_jsonl().splitlines())
    countries = (t["name"].lower() for t in territories if t["is_country"] and t["name"].isalpha())
    forms = (form.replace(".", "") for forms in termdata.terms_by_country.values() for form in forms)
    return (f"# Written by generate.py from rigour {version('rigour')} and cleanco {version('cleanco')}. See LICENSE.\n"
            + section("titles", (title.lower() for title in rigour.person_name_prefixes_list()))
            + section("alias phrases", (phrase.lower() for phrase in rigour.name_split_phrases_list()))
            + section("countries", countries)
            + section("legal forms", (form for form in forms if re.fullmatch("[a-z]{2,}", form))))


def nicknames() -> str:
    lookup = NickNamer().nickname_lookup
    entries = (" ".join([name, *sorted(filter(str.isalpha, lookup[name]))]) for name in lookup if name.isalpha())
    return (f"# Written by generate.py from nicknames {version('nicknames')}. See LICENSE.\n"
            + section("nicknames", entries))


(HERE / "cldr.txt").write_text(cldr(), encoding="utf-8")
(HERE / "lists.txt").write_text(lists(), encoding="utf-8")
(HERE / "nicknames.txt").write_text(nicknames(), encoding="utf-8")
