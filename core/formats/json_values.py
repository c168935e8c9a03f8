"""Reads JSON that may be damaged. The checks of values raise ValueError with the cause."""

import json
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any, TypeVar

from core.basics.limits import MAX_TASKS, MAX_TIME
from core.basics.message import Message
from core.formats.paths import open_shared
from core.formats.reading import ReadError

Json = dict[str, Any]
T = TypeVar("T")

_MOST_BYTES = 100_000_000


def read_object(path: Path) -> Json:
    """Return the JSON object in a file. Raise ReadError if there is none to read."""
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise ReadError(
                Message(
                    "The file is larger than the limit of {size} MB.", size=_MOST_BYTES // 10**6
                )
            )
        with open_shared(path) as file:
            data = json.loads(file.read())
    except OSError as error:
        raise ReadError(
            Message("The file cannot be opened: {cause}.", cause=error.strerror)
        ) from None
    except UnicodeDecodeError:
        cause = Message("The file is not UTF-8 text: it is damaged, or is not an Evenline project.")
        raise ReadError(cause) from None
    except json.JSONDecodeError as error:
        cause = Message(
            "The file is damaged at line {line}, or is not an Evenline project.", line=error.lineno
        )
        raise ReadError(cause) from None
    except (ValueError, RecursionError):
        raise ReadError(Message("The file is damaged, or is not an Evenline project.")) from None
    return data if isinstance(data, dict) else {}


def typed(value: Any, kind: type[T], what: str) -> T:
    """Return `value` if it has this type. `what` names the field for the error."""
    if not isinstance(value, kind):
        raise ValueError(Message('"{what}" holds the wrong kind of value', what=what))
    return value


def texts(value: Any, what: str) -> tuple[str, ...]:
    return tuple(typed(item, str, what) for item in typed(value, list, what))


def decimal(value: Any, what: str) -> Decimal:
    try:
        number = Decimal(str(value))
        if 0 <= number <= MAX_TIME * MAX_TASKS and number.adjusted() > -30:
            return number
    except InvalidOperation:
        pass
    raise ValueError(Message("{what} is not a number", what=what))
