"""The role of each column, looked up by role."""

from collections.abc import Iterable

from core.formats.reading.model import ReadError, Role

_SINGLE = (Role.ID, Role.NAME, Role.TIME, Role.CURRENT_STATION, Role.ALLOWED_STATIONS)


class Layout:
    def __init__(self, roles: Iterable[Role], width: int) -> None:
        given = tuple(map(Role, roles))
        self.roles = (given + (Role.IGNORE,) * width)[:width]
        self._columns: dict[Role, list[int]] = {role: [] for role in Role}
        for column, role in enumerate(self.roles):
            self._columns[role].append(column)
        for role in _SINGLE:
            if len(self._columns[role]) > 1:
                raise ReadError(f"Only one column can hold the {role.replace('_', ' ')}.")

    def all(self, *roles: Role) -> list[int]:
        return [column for role in roles for column in self._columns[role]]

    def one(self, role: Role) -> int | None:
        return next(iter(self._columns[role]), None)
