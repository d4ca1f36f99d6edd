"""XML built as a tree, so that users' text stays text."""

from collections.abc import Iterable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element


def node(tag: str, /, *content: Element | str | Iterable[Element] | None, **attributes: object) -> Element:
    """An attribute that is None is left out."""
    element = Element(tag, {key: str(value) for key, value in attributes.items() if value is not None})
    for item in content:
        if isinstance(item, str):
            element.text = item
        elif isinstance(item, Element):
            element.append(item)
        elif item is not None:
            element.extend(list(item))
    return element


def document(root: Element) -> bytes:
    return bytes(ElementTree.tostring(root, "UTF-8", xml_declaration=True))
