"""Pictures in a notebook."""

import html

MOST_EDGES = 20_000
"""A larger graph is shown as text only, since its picture would be saved in the notebook."""


def framed(page: str) -> str:
    """A whole page as one element. The frame keeps its script and styles apart from the notebook's."""
    style = "width: 100%; height: 420px; border: 0; resize: vertical"
    return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'
