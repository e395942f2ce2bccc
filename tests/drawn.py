"""What a figure shows once it is drawn for print."""

import itertools
from unittest.mock import patch

from matplotlib.text import Text

from lfqlab.figures.printed import for_print


def drawn_texts(figure):
    """Return each text that is drawn at 300 dpi, with its bounding box."""
    found, draw = {}, Text.draw

    def record(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            found[text] = Text.get_window_extent(text, renderer)

    figure.set_dpi(300)
    with for_print(), patch.object(Text, "draw", record):
        figure.canvas.draw()
    return found


def legible_texts(figure):
    """Return a figure's texts, after asserting that none touches another, leaves the figure or is under 6 points."""
    boxes = drawn_texts(figure)
    for (one, box), (other, other_box) in itertools.combinations(boxes.items(), 2):
        assert not box.overlaps(other_box), (one, other)
    for text, box in boxes.items():
        assert is_inside(box, figure.bbox) and text.get_size() >= 6, text
    return [" ".join(text.get_text().split()) for text in boxes]


def is_inside(box, outer):
    return (box.min >= outer.min).all() and (box.max <= outer.max).all()
