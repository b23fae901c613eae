"""What several tabs say, so that they say it alike."""

import re
from typing import TYPE_CHECKING

from patui.search.progress import Status

if TYPE_CHECKING:
    from patui.known.bounds.evidence import Evidence

_STATUS_WORDS = {Status.REACHED: "target reached", Status.FULL: "too large to grow"}
_FLAG = re.compile(r"(?<= )--(format|index|length|notation|population|scheduler|skip|target)\b")


def status_words(status: Status) -> str:
    return _STATUS_WORDS.get(status, status.value)


def naming_fields(message: str) -> str:
    """A message written for the command line, with each option under its label in the app."""
    return _FLAG.sub(lambda flag: flag[1].capitalize(), message)


def sourced(source: str, evidence: "Evidence") -> str:
    return f"{source} ({evidence})"
