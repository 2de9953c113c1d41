"""Replies whose JSON is written while it is read from the database."""

from collections.abc import Iterator

from flask import Response, stream_with_context


def streamed(chunks: Iterator[bytes], filename: str | None = None) -> Response:
    is_lines = filename is not None and filename.endswith(".jsonl")
    response = Response(
        stream_with_context(chunks), mimetype="application/x-ndjson" if is_lines else "application/json"
    )
    if filename:
        response.headers.set("Content-Disposition", "attachment", filename=filename)
    return response
