"""The whole course as pages that need no server."""

import json
from collections.abc import Callable
from contextvars import Context
from pathlib import Path

from plotly.offline import get_plotlyjs

from rhawkes_ui.classroom.chapters import Figure, Step, chapters, extent, steps
from rhawkes_ui.classroom.progress import judgement
from rhawkes_ui.offline_course import folder as on_disk
from rhawkes_ui.offline_course.steps import record_figure
from rhawkes_ui.page import glossary
from rhawkes_ui.recording.markup import paragraphs, phrase
from rhawkes_ui.recording.scripts import page

_PLOTLY = f"{on_disk.FILES}/plotly.min.js"


def _file(step: Step, figure: Figure) -> str:
    return f"{on_disk.FILES}/{'step' if figure == step.figure else 'reveal'}-{step.name}.js"


def _screen(*texts: str) -> list[str]:
    """Texts that are seen together, so that each word of the glossary is explained once."""

    def explain() -> list[str]:
        glossary.begin()
        return [paragraphs(glossary.explained(text)) for text in texts]

    return Context().run(explain)


def _words(step: Step) -> dict[str, object]:
    text, question = _screen(step.text, step.question)
    return {
        "name": step.name,
        "short": step.short,
        "title": phrase(step.title),
        "text": text,
        "question": question,
        "choices": [phrase(choice) for choice in step.choices],
        "right": step.right,
        "judgements": [_screen(judgement(step, k))[0] for k in range(len(step.choices))],
        "figure": _file(step, step.figure),
        "reveal": _file(step, step.reveal),
    }


def _index() -> str:
    content = {
        "chapters": [
            {
                "title": chapter.title,
                "picture": chapter.picture,
                "summary": phrase(chapter.summary),
                "extent": extent(chapter.steps),
                "steps": [_words(step) for step in chapter.steps],
            }
            for chapter in chapters()
        ],
        "glossary": sorted(
            ([term.name, term.meaning] for term in glossary.terms()), key=lambda x: x[0].lower()
        ),
    }
    return page("The rhawkes course", "course", content)


def export_course(folder: Path, say: Callable[[str], object]) -> int:
    """Returns the size in bytes. Nothing is written until every step has been recorded."""
    figures = {
        step: {_file(each, figure): figure for figure in (each.figure, each.reveal)}
        for step, each in steps().items()
    }
    files = {"index.html": _index(), _PLOTLY: get_plotlyjs()}
    on_disk.check(folder, [*files, *(name for each in figures.values() for name in each)])
    for count, step in enumerate(list(steps().values()), start=1):
        say(f"Recording step {count} of {len(figures)}: {step.name}")
        for name, figure in figures[step.name].items():
            recording = json.dumps(record_figure(step, figure))
            files[name] = f"document.currentScript.recording = {recording};\n"
    written = {name: text.encode() for name, text in files.items()}
    on_disk.write(folder, written)
    return sum(map(len, written.values()))
