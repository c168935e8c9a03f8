"""Gives each value of a column a colour, and works out its share of the work."""

import re

from core import Line
from core.basics.message import brief
from core.basics.text import fold
from core.model.categories import categories
from gui.widgets import theme
from gui.widgets.numbers import percent_text
from gui.widgets.texts import tr

# More colours than this cannot be told apart. The smallest values share a grey.
_MOST_COLOURS = 12
# A yamazumi board has necessary work in yellow, waste in red, and value in green.
_CUSTOMARY = {
    "#e8c53a": r"[nbe]nva|nvan|rnva|.*(necess|necesa|nécess|notwendig|incidental|gerekli|必要).*",
    "#dd5555": r"nva|(non|no|não|nicht)\b.*|waste|muda|verschw.*|desperd.*|gaspil.*|israf|浪费",
    "#3fa565": r"va|val(ue|or|eur)\b.*|agrega.*|wertsch.*|katma de.*|增值",
}


class Colouring:
    """Maps each task to the colour of its value. None stands for grey."""

    def __init__(self, line: Line, column: str | None) -> None:
        found = categories(line, line.extra_columns.index(column))
        named = [each for each in found if each.value][:_MOST_COLOURS]
        colours = [_customary(each.value) for each in named]
        if None in colours or len(set(colours)) < len(colours):
            colours = [theme.station_colour(n + 1).name() for n in range(len(named))]
        self.colour_of: dict[str, str | None] = dict.fromkeys(line.index)
        self.legend: list[tuple[str, str | None]] = []
        for each, colour in zip(named, colours, strict=True):
            self.colour_of |= dict.fromkeys(each.tasks, colour)
            self.legend.append((f"{brief(each.value, 24)} {percent_text(each.share)}", colour))
        if rest := found[len(named) :]:
            text = tr("others {0}") if rest[0].value else tr("empty {0}")
            self.legend.append((text.format(percent_text(sum(each.share for each in rest))), None))


def _customary(value: str) -> str | None:
    if re.match(r"(un|in|des|non.?|not )n[eé]ces", value := fold(value)):
        value = "waste"
    return next((ink for ink, words in _CUSTOMARY.items() if re.fullmatch(words, value)), None)
