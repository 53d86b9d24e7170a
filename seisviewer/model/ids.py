"""Identifiers that follow from content, so that a rerun gives the same file."""

import uuid


def content_id(*parts: object) -> str:
    """A QuakeML resource identifier that is the same whenever `parts` are."""
    return f"smi:local/{uuid.uuid5(uuid.NAMESPACE_URL, '/'.join(map(str, parts)))}"
