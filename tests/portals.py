"""Reading a built portal."""

import csv
import re
from decimal import Decimal
from html import unescape


def download(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def text_of(path):
    """A page's words, on one line."""
    text = re.sub(r"<style>.*?</style>|</?span[^>]*>", "", path.read_text("utf-8"), flags=re.DOTALL)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", text)).split())


def files_of(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def colombian(value):
    return f"{value:,}".translate(str.maketrans(",.-", ".,\N{MINUS SIGN}"))


def figures_in(folder):
    """Every number with decimals, on the pages and in the downloads."""
    found = set()
    for path in folder.rglob("*.csv"):
        found |= set(re.findall(r"\d+\.\d+", path.read_text("utf-8")))
    for path in folder.rglob("*.html"):
        found |= {text.replace(".", "").replace(",", ".") for text in re.findall(r"\d[\d.]*,\d+", text_of(path))}
    return set(map(Decimal, found))
