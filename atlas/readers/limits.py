"""Limits on input, set well above what laboratories bring. docs/formats.md states them."""

MAX_FILE_BYTES = 512 * 2**20
MAX_UNPACKED_BYTES = 512 * 2**20
MAX_LINE_CHARACTERS = 4 * 2**20
MAX_LINES = 20_000_000
MAX_ROWS = 5_000_000
MAX_WAVELENGTHS = 50_000
MAX_XML_DEPTH = 64
MAX_XML_RECORD_ELEMENTS = 200_000
