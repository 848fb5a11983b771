"""Writes VTU files in every form that VTK's "VTK File Formats" describes."""

import base64
import ctypes
import ctypes.util
import lzma
import struct
import zlib

CODES = {"Float64": "d", "Float32": "f", "Int64": "q", "Int32": "i", "Int16": "h", "UInt8": "B"}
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
        whole="Int64", field_data=None):
    """`form` is ascii, binary, or for appended data raw or base64."""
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

    text = (f'<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" byte_order="{order}Endian" '
            f'header_type="{header}"'
            + (f' compressor="vtk{compressor}DataCompressor"' if compressor else "")
            + ">\n<UnstructuredGrid>\n" + arrays("FieldData", field_data or {}))
    for points, cells, point_data, cell_data in pieces:
        ends = [0]
        for _, corners in cells:
            ends.append(ends[-1] + len(corners))
        text += (f'<Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(cells)}">\n'
                 + arrays("Points", {"Points": points}) + "<Cells>\n"
                 + array("connectivity", whole, [i for _, corners in cells for i in corners])
                 + array("offsets", whole, ends[1:])
                 + array("types", "UInt8", [kind for kind, _ in cells]) + "</Cells>\n"
                 + arrays("PointData", point_data) + arrays("CellData", cell_data) + "</Piece>\n")
    content = (text + "</UnstructuredGrid>\n").encode()
    if appended:
        content += b'<AppendedData encoding="%s">\n _%s\n</AppendedData>\n' % (form.encode(), appended)
    return content + b"</VTKFile>\n"
