"""What ends a line, for a reader and for a writer that edits the lines that it found."""

import re

LINE_END = re.compile(r"(\r{1,3}\n|[\r\n\x85])")
