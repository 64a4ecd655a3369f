"""What a notebook shows."""

import os
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest

import linkless


def page_in(frame: str | None) -> str:
    """The page of the one element, which is a frame."""
    elements: list[tuple[str, dict[str, str | None]]] = []

    class Parser(HTMLParser):
        def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
            elements.append((tag, dict(attrs)))

    Parser().feed(frame or "")
    [(tag, attributes)] = elements
    assert (tag, attributes["sandbox"]) == ("iframe", "allow-scripts")
    return attributes["srcdoc"] or ""


def test_circuits_and_terms_are_framed_pages() -> None:
    circuit = linkless.compile("examples/bicycle.cnf")
    assert page_in(circuit._repr_html_()) == circuit.text("html")
    assert "disc_brakes" in circuit.text("html")
    term = linkless.Rules("string").term("quoted", '"></iframe><script>')
    assert page_in(term._repr_html_()) == term.text("html")
    assert term.text("dot").count("->") == 1


def test_a_large_circuit_is_shown_as_text() -> None:
    circuit = linkless.compile(linkless.Formula([], variables=8000)).smooth()
    assert circuit._repr_html_() is None
    assert repr(circuit) == "<linkless.Circuit of 24001 nodes and 24000 edges>"


@pytest.mark.skipif(
    not shutil.which("chromium") and "LINKLESS_NEEDS_CHROMIUM" not in os.environ, reason="needs Chromium"
)
def test_a_browser_draws_the_picture_in_its_frame() -> None:
    # A sandboxed frame is closed to the page around it, so it reports its labels by a message.
    probe = "<script>onload = () => parent.postMessage(drawing.textContent, '*')</script>"
    frame = (linkless.Rules("formula").read("rain | sun")._repr_html_() or "").replace('"></iframe>', probe + '">')
    listener = "<script>onmessage = event => document.body.replaceChildren('drawn: ' + event.data)</script>"
    Path("cell.html").write_text(f"<meta charset=utf-8>{listener}{frame}</iframe>", encoding="utf-8")

    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", "--user-data-dir=profile", "--virtual-time-budget=5000"]
    # Virtual time does not wait for a frame in another process.
    flags.append("--disable-features=IsolateSandboxedIframes")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")
    command = ["chromium", *flags, "--dump-dom", Path("cell.html").resolve().as_uri()]
    _, _, drawn = subprocess.run(command, capture_output=True, text=True, check=True).stdout.partition("<body>drawn: ")
    assert "rain" in drawn and "sun" in drawn
