"""Maps between the diagram's coordinates and the window's pixels. It does not use Qt."""

from dataclasses import dataclass, replace

# A box is given as left, top, right and bottom.
Box = tuple[float, float, float, float]

MOST_ZOOM = 2.5
_MOST_FITTED_ZOOM = 1.1
_STRETCH, _MOST_STRETCHED_ZOOM = 1.8, 0.62
# Heights are stretched further, up to the first factor, to keep room for an id and a time.
_MOST_STRETCH, _TWO_LINES_ZOOM = 4, 0.4
_MARGIN = 14


@dataclass(frozen=True)
class Camera:
    """Describes a window of `width` by `height` pixels, centred on the layout's point (x, y).

    A diagram is usually much wider than high. So when it is zoomed out, heights shrink less than
    widths while there is room, and a task keeps the space for its time.
    """

    width: float
    height: float
    x: float = 0
    y: float = 0
    zoom: float = 1
    # At this zoom the layout would fill the window's height.
    height_zoom: float = 0

    @classmethod
    def fitting(cls, box: Box, width: float, height: float) -> "Camera":
        left, top, right, bottom = box
        across = max(width - 2 * _MARGIN, 1) / max(right - left, 1)
        down = max(height - 2 * _MARGIN, 1) / max(bottom - top, 1)
        zoom = min(across, down, _MOST_FITTED_ZOOM)
        return cls(width, height, (left + right) / 2, (top + bottom) / 2, zoom, down)

    @property
    def zoom_y(self) -> float:
        stretched = max(self.zoom * _STRETCH, min(self.zoom * _MOST_STRETCH, _TWO_LINES_ZOOM))
        return max(self.zoom, min(self.height_zoom, _MOST_STRETCHED_ZOOM, stretched))

    @property
    def box(self) -> Box:
        return *self.to_layout(0, 0), *self.to_layout(self.width, self.height)

    def to_layout(self, x: float, y: float) -> tuple[float, float]:
        across, down = x - self.width / 2, y - self.height / 2
        return self.x + across / self.zoom, self.y + down / self.zoom_y

    def to_window(self, x: float, y: float) -> tuple[float, float]:
        across, down = (x - self.x) * self.zoom, (y - self.y) * self.zoom_y
        return across + self.width / 2, down + self.height / 2

    def panned(self, across: float, down: float) -> "Camera":
        """Return a camera in which the diagram has moved by so many pixels."""
        return replace(self, x=self.x - across / self.zoom, y=self.y - down / self.zoom_y)

    def zoomed(self, zoom: float, x: float, y: float) -> "Camera":
        """Return a camera with this zoom, which keeps the window's point (x, y) in place."""
        camera = replace(self, zoom=zoom)
        new_x, new_y = camera.to_window(*self.to_layout(x, y))
        return camera.panned(x - new_x, y - new_y)

    def centre_range(self, box: Box) -> Box:
        """Return the range within which the centre can move and still keep `box` in view."""
        across, down = self._half_view()
        x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
        return (
            min(box[0] + across, x),
            min(box[1] + down, y),
            max(box[2] - across, x),
            max(box[3] - down, y),
        )

    def showing(self, box: Box) -> "Camera":
        """Return a camera that has moved just enough to have `box` in view."""
        across, down = self._half_view()
        x = min(max(self.x, box[2] - across), box[0] + across)
        y = min(max(self.y, box[3] - down), box[1] + down)
        return replace(self, x=x, y=y)

    def _half_view(self) -> tuple[float, float]:
        across, down = max(self.width / 2 - _MARGIN, 0), max(self.height / 2 - _MARGIN, 0)
        return across / self.zoom, down / self.zoom_y
