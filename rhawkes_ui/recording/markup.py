"""Streamlit's Markdown as HTML, with its coloured words and its formulas. HTML in it stays text."""

import re
from functools import cache, lru_cache
from html import escape
from xml.etree.ElementTree import Element

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline

_COLOURS = "blue|green|orange|violet|red|gray|grey|yellow|primary"
_DIRECTIVE = re.compile(rf":((?:{_COLOURS})(?:-background|-badge)?|rainbow|small|color)\[")
_OWN_COLOUR = re.compile(r'\{foreground="(#[0-9a-fA-F]{3,8})"\}')
_FORMULA = re.compile(r"(\$\$?)([^$]+)\1")
_LOOKS = re.compile("math(?!ref)|display|stretchy|fence|form|accent|[lr]space|column|row|line")
_SIZES = {"width", "height", "depth", "minsize", "maxsize", "scriptlevel", "movablelimits"}


def _directive(state: StateInline, silent: bool) -> bool:
    """As in `:blue[words]`."""
    found = _DIRECTIVE.match(state.src, state.pos, state.posMax)
    if not found or (end := state.md.helpers.parseLinkLabel(state, found.end() - 1)) < 0:
        return False
    own = _OWN_COLOUR.match(state.src, end + 1, state.posMax)
    if not silent:
        look = {"style": f"color: {own[1]}"} if own else {"class": found[1]}
        state.push("span_open", "span", 1).attrs.update(look)
        limit, state.pos, state.posMax = state.posMax, found.end(), end
        state.md.inline.tokenize(state)
        state.posMax = limit
        state.push("span_close", "span", -1)
    state.pos = own.end() if own else end + 1
    return True


def _formula(state: StateInline, silent: bool) -> bool:
    if not (found := _FORMULA.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        state.push("html_inline", "", 0).content = _mathml(found[2], found[1] == "$$")
    state.pos = found.end()
    return True


def _mathml(latex: str, alone: bool) -> str:
    from latex2mathml.converter import convert_to_element

    try:
        return _written(convert_to_element(latex, display="block" if alone else "inline"))
    except Exception:  # Its errors have no common class.
        return f"<code>{escape(latex)}</code>"


def _written(element: Element) -> str:
    """The converter's own writer would let the words of a formula through as HTML."""
    looks = "".join(
        f' {name}="{escape(value)}"'
        for name, value in element.attrib.items()
        if _LOOKS.match(name) or name in _SIZES
    )
    text = re.sub("&amp;(#x[0-9A-Fa-f]+;)", r"&\1", escape(element.text or ""))
    return f"<{element.tag}{looks}>{text}{''.join(map(_written, element))}</{element.tag}>"


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("js-default")
    parser.inline.ruler.before("link", "directive", _directive)
    parser.inline.ruler.before("escape", "formula", _formula)
    return parser


@lru_cache(maxsize=256)
def paragraphs(text: str) -> str:
    return _parser().render(text)


def phrase(text: str) -> str:
    return _parser().renderInline(text)
