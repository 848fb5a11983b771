"""Writes VTU and VTP files, and lists of them, in every form that VTK's "VTK File Formats" describes."""

import base64
import ctypes
import ctypes.util
import lzma
import struct
import zlib
from itertools import accumulate

CODES = {"Float64": "d", "Float32": "f", "Int64": "q", "Int32": "i", "Int16": "h", "UInt8": "B"}
POLY_KINDS = {"Verts": 1, "Lines": 4, "Polys": 7, "Strips": 6}  # in the order of their cell data
BLOCK_BYTES = 64  # small, so that arrays have several blocks, and some end with a full one


def lz4_compress(block):
    room = ctypes.create_string_buffer(2 * len(block) + 32)
    library = ctypes.CDLL(ctypes.util.find_library("lz4"))
    size = library.LZ4_compress_default(block, room, len(block), len(room))
    return room.raw[:size]


COMPRESSORS = {"ZLib": zlib.compress, "LZMA": lambda block: lzma.compress(block, preset=0),
               "LZ4": lz4_compress}


def piece(points, cells, point_data=None, cell_data=None):
    """`cells` are pairs of a VTK type and its points. Data are lists of numbers or of tuples."""
    return points, cells, point_data or {}, cell_data or {}


def vtu(*pieces, form="ascii", compressor=None, header="UInt32", order="Little", real="Float64",
        whole="Int64", field_data=None, kind="UnstructuredGrid"):
    """`form` is ascii, binary, or for appended data raw or base64. The other `kind` is PolyData."""
    sign = "<" if order == "Little" else ">"
    appended = bytearray()

    def pack(code, values):
        return struct.pack(f"{sign}{len(values)}{code}", *values)

    def encode(data):
        code = "I" if header == "UInt32" else "Q"
        parts = [pack(code, [len(data)]) + data]
        if compressor:
            blocks = [COMPRESSORS[compressor](data[start:start + BLOCK_BYTES])
                      for start in range(0, len(data), BLOCK_BYTES)]
            parts = [pack(code, [len(blocks), BLOCK_BYTES, len(data) % BLOCK_BYTES,
                                 *map(len, blocks)]), b"".join(blocks)]
        return b"".join(parts if form == "raw" else map(base64.b64encode, parts))

    def array(name, kind, values):
        width = len(values[0]) if values and isinstance(values[0], tuple) else 1
        flat = [part for value in values for part in value] if width > 1 else values
        tag = f'<DataArray type="{kind}" Name="{name}" NumberOfComponents="{width}" format='
        if form == "ascii":
            return f'{tag}"ascii">\n{" ".join(map(repr, flat))}\n</DataArray>\n'
        data = encode(pack(CODES[kind], flat))
        if form == "binary":
            return f'{tag}"binary">\n{data.decode()}\n</DataArray>\n'
        appended.extend(data)
        return f'{tag}"appended" offset="{len(appended) - len(data)}"/>\n'

    def arrays(part, data):
        return f"<{part}>\n" + "".join(
            array(name, whole if values and isinstance(values[0], int) else real, values)
            for name, values in data.items()) + f"</{part}>\n"

    def cell_arrays(cells):
        return (array("connectivity", whole, [i for _, corners in cells for i in corners])
                + array("offsets", whole, list(accumulate(len(corners) for _, corners in cells))))

    text = (f'<?xml version="1.0"?>\n<VTKFile type="{kind}" byte_order="{order}Endian" '
            f'header_type="{header}"'
            + (f' compressor="vtk{compressor}DataCompressor"' if compressor else "")
            + f">\n<{kind}>\n" + arrays("FieldData", field_data or {}))
    for points, cells, point_data, cell_data in pieces:
        blocks = ({name: [cell for cell in cells if cell[0] == number] for name, number in POLY_KINDS.items()}
                  if kind == "PolyData" else {"Cells": cells})
        text += (f'<Piece NumberOfPoints="{len(points)}"'
                 + "".join(f' NumberOf{name}="{len(own)}"' for name, own in blocks.items()) + ">\n"
                 + arrays("Points", {"Points": points}))
        for name, own in blocks.items():
            text += (f"<{name}>\n" + cell_arrays(own)
                     + (array("types", "UInt8", [number for number, _ in own]) if name == "Cells" else "")
                     + f"</{name}>\n")
        text += arrays("PointData", point_data) + arrays("CellData", cell_data) + "</Piece>\n"
    content = (text + f"</{kind}>\n").encode()
    if appended:
        content += b'<AppendedData encoding="%s">\n _%s\n</AppendedData>\n' % (form.encode(), appended)
    return content + b"</VTKFile>\n"


def vtp(*pieces, **options):
    return vtu(*pieces, kind="PolyData", **options)


def list_file(kind, body):
    return f'<?xml version="1.0"?>\n<VTKFile type="{kind}">\n<{kind}>\n{body}</{kind}>\n</VTKFile>\n'


def pvtu(*paths, kind="PUnstructuredGrid"):
    return list_file(kind, "".join(f'<Piece Source="{path}"/>\n' for path in paths))


def vtm(**blocks):
    """A block is a path, or a dictionary of blocks."""
    def listed(blocks):
        return "".join(f'<Block name="{name}">\n{listed(block)}</Block>\n' if isinstance(block, dict)
                       else f'<DataSet name="{name}" file="{block}"/>\n' for name, block in blocks.items())
    return list_file("vtkMultiBlockDataSet", listed(blocks))
