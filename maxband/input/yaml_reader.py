"""YAML into a document. Scalars stay text, so a signal named 007, NO or 1:30 keeps its name."""

import re
from typing import Any

import yaml

from maxband.domain.errors import InputError, refusal
from maxband.input.document import Document, Key

_MERGE_TAG = "tag:yaml.org,2002:merge"
_MOST_VALUES = 500_000


def read_yaml(text: str, source: str) -> Document:
    document = Document(source)
    if re.search(r"^ *#|[\]}\d] +# ", text, re.MULTILINE):
        document.passed_over.append("the comments")
    try:
        root = yaml.compose(text, yaml.SafeLoader)
        if root is None:
            raise refusal(source, "The file is empty.", "Start from `maxband example`.")
        document.data = _Reader(document).value(root, ())
    except yaml.YAMLError as error:
        raise _syntax_error(error, text, source) from error
    except RecursionError:
        cause = "It is nested too deeply, or an alias refers to itself."
        raise refusal(source, cause, "Write the values out.") from None
    return document


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._values = 0

    def value(self, node: yaml.Node, key: Key) -> Any:
        self._values += 1
        if self._values > _MOST_VALUES:
            cause = f"With its aliases expanded, it holds over {_MOST_VALUES:,} values."
            raise refusal(self._document.source, cause, "Split it, or use fewer aliases.")
        self._document.lines.setdefault(key, _line(node))
        if isinstance(node, yaml.SequenceNode):
            return [self.value(item, (*key, i)) for i, item in enumerate(node.value)]
        if isinstance(node, yaml.ScalarNode):
            return node.value.strip()
        mapping = {}
        for name, (name_node, value_node) in self._entries(node).items():
            self._document.lines[*key, name] = _line(name_node)
            mapping[name] = self.value(value_node, (*key, name))
        return mapping

    def _entries(self, node: yaml.Node) -> dict[str, tuple[yaml.Node, yaml.Node]]:
        own: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        merged: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        for name_node, value_node in node.value:
            if not isinstance(name_node, yaml.ScalarNode):
                self._document.error_on(
                    _line(name_node), "This key is a list or a mapping.", "Quote it."
                )
            elif name_node.tag == _MERGE_TAG:
                many = isinstance(value_node, yaml.SequenceNode)
                for source in value_node.value if many else [value_node]:
                    if isinstance(source, yaml.MappingNode):
                        merged = self._entries(source) | merged
                    else:
                        self._document.error_on(
                            _line(name_node), "<< merges mappings only.", "Remove it."
                        )
            elif (name := name_node.value.strip()) in own:
                cause = f"{name!r} is repeated; it is also on line {_line(own[name][0])}."
                self._document.error_on(_line(name_node), cause, "Keep one, or rename the other.")
            else:
                own[name] = name_node, value_node
        return merged | own


def _line(node: yaml.Node) -> int:
    return int(node.start_mark.line) + 1


def _syntax_error(error: yaml.YAMLError, text: str, source: str) -> InputError:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        cause = f"This is not valid YAML: {str(error).splitlines()[0]}."
        return refusal(source, cause, "Remove that character.")
    context, mark = error.context or "", error.problem_mark
    if "single document" in context:
        cause, remedy = "A second YAML document starts here.", "Keep one deck in each file."
    elif text[mark.index : mark.index + 1] == "\t":
        cause, remedy = "YAML does not allow a tab here.", "Use spaces."
    else:
        opened = error.context_mark
        since = f" that starts on line {opened.line + 1}" if opened else ""
        within = f", {context}{since}" if context else ""
        cause = f"This is not valid YAML: {error.problem}{within}."
        remedy = "Check the indentation and brackets, and quote names that hold : , # * or &."
    return refusal(source, cause, remedy, mark.line + 1)
