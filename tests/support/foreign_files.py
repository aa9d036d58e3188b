"""Small files in the formats of other mining packages."""

import json
import struct
import uuid
import zlib

import numpy as np


def write_datamine(path, columns):
    """Write numeric columns as a single-precision Datamine table of one page."""
    rows = np.column_stack(list(columns.values())).astype("<f4")
    header = b"POINTS".ljust(96) + struct.pack("<4f", 0, len(columns), 2, len(rows))
    for place, name in enumerate(columns, 1):
        header += name.encode().ljust(8) + b"N   " + struct.pack("<4f", place, 1, 0, 0)
    path.write_bytes(header.ljust(2048, b"\0") + rows.tobytes().ljust(2048, b"\0"))


def write_omf(path, point_sets):
    """Write an OMF project with an element for each name and (points, arrays)."""
    blobs, objects = bytearray(), {}

    def add(kind, **fields):
        key = str(uuid.UUID(int=len(objects) + 1))
        objects[key] = {"__class__": kind, **fields}
        return key

    def array(kind, values):
        packed = zlib.compress(np.asarray(values, "<f8").tobytes())
        place = {"start": 60 + len(blobs), "length": len(packed), "dtype": "<f8"}
        blobs.extend(packed)
        return add(kind, array=place)

    elements = [
        add(
            "PointSetElement",
            name=name,
            subtype="point",
            geometry=add("PointSetGeometry", origin=[0, 0, 0], vertices=array("Vector3Array", at)),
            data=[
                add("ScalarData", name=key, location="vertices", array=array("ScalarArray", values))
                for key, values in arrays.items()
            ],
        )
        for name, (at, arrays) in point_sets.items()
    ]
    project = add("Project", name="project", origin=[0, 0, 0], elements=elements)
    header = b"\x84\x83\x82\x81" + b"OMF-v0.9.0".ljust(32, b"\0") + uuid.UUID(project).bytes
    path.write_bytes(
        header + struct.pack("<Q", 60 + len(blobs)) + blobs + json.dumps(objects).encode()
    )
