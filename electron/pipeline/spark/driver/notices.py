"""What the job says about the rows that it read."""

from __future__ import annotations

from .model import Message, message
from .session import Session
from .store import Entry

MOST_WORDS = 10


def missing_word_notices(session: Session, files: list[Entry]) -> dict[int, Message]:
    seen = session.summary("nothings")
    notices: dict[int, Message] = {}
    for index in {row.file_index for row in seen}:
        own = [row for row in seen if row.file_index == index]
        words = ", ".join(row.word for row in own[:MOST_WORDS])
        notices[index] = message("missing_words", file=files[index].name, count=sum(row.n for row in own), words=words)
    return notices


def list_notices(session: Session) -> list[Message]:
    doubts = session.summary("list_doubts") if "list_doubts" in session.statements else []
    blank = message("example_blank")
    return [message(row.code, list=row.list_id, count=row.n, value=row.example or blank) for row in doubts]


def differing_twin_notices(session: Session, ignored: list[str]) -> list[Message]:
    groups = session.summary("differing_twins") if ignored else []
    rows_with = {heading: sum(row.n for row in groups if at in row.places) for at, heading in enumerate(ignored)}
    names = sorted((heading for heading in ignored if rows_with[heading]), key=lambda heading: -rows_with[heading])
    count = sum(row.n for row in groups)
    return [message("duplicates_differ", count=count, column=names[0], columns=", ".join(names))] if names else []
