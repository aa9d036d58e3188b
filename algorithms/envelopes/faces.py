"""The faces of a wireframe as files give them: polygons, or in a DXF, closed lines."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

Face = Sequence[int]  # the numbers of its corners, in order
_MOST_CORNERS = 4  # of a DXF's 3DFACE; a longer closed line is a contour or a section's string


def faces_among(lines: Sequence[Face]) -> list[Face]:
    """Return the closed lines of three or four corners, if they are faces and not strings.

    They are faces if most of them share an edge, or if the lines are all triangles, or just one.

    >>> faces_among([[0, 1, 2, 0], [2, 1, 3, 3, 2], [3, 4]])
    [[0, 1, 2], [2, 1, 3]]
    >>> faces_among([[0, 1, 2, 3, 0], [4, 5, 6, 7, 4]])
    []
    """
    rings = (list(dict.fromkeys(line)) for line in lines if len(line) and line[0] == line[-1])
    faces: list[Face] = [ring for ring in rings if 3 <= len(ring) <= _MOST_CORNERS]
    distinct = {frozenset(face): face for face in faces}.values()
    uses = Counter(edge for face in distinct for edge in _edges(face))
    joined = sum(any(uses[edge] > 1 for edge in _edges(face)) for face in distinct)
    is_plain = len(faces) == len(lines) and (len(distinct) == 1 or set(map(len, faces)) == {3})
    return faces if is_plain or 2 * joined > len(distinct) else []


def started_alike(faces: Iterable[Face]) -> list[Face]:
    """Return each repeated face with its corners in the order of its first copy.

    Two copies are then cut into the same triangles, which can be seen to be repeated.
    """
    firsts: dict[frozenset[frozenset[int]], Face] = {}
    return [
        firsts.setdefault(frozenset(_edges(face)), face) if len(face) > 3 else face
        for face in faces
    ]


def _edges(face: Face) -> list[frozenset[int]]:
    return [frozenset((face[corner - 1], face[corner])) for corner in range(len(face))]
