"""Knows the column of the tasks' standard deviations, which is an extra column, by its title."""

import re

from core.basics.text import fold, folded_set, narrow

_NAMES = folded_set(
    "deviation,standard deviation,std dev,std deviation,stdev,stddev,sd,sigma,σ,"
    "standardabweichung,desviación,desviación estándar,desviación típica,écart type,"
    "desvio,desvio padrão,sapma,standart sapma,标准差,标准偏差",
    ",",
)
_BRACKETS = re.compile(r"[(\[](.{0,20})[)\]]\s*$")


def is_deviation(title: str) -> bool:
    return fold(re.sub(r"[\s._-]+", " ", _BRACKETS.sub("", narrow(title))).strip()) in _NAMES


def stated_unit(title: str) -> str:
    """Return the "s" of "Deviation (s)"."""
    return found[1].strip() if (found := _BRACKETS.search(narrow(title))) else ""
