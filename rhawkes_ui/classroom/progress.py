"""A visitor's predictions, kept in a cookie."""

from rhawkes_ui.classroom.chapters import Step
from rhawkes_ui.server import cookies


def predictions() -> dict[str, int]:
    """The place of the choice, by the step's name, oldest first."""
    found = cookies.entries("predictions")
    return {name: int(choice) for name, choice in found.items() if choice.isdigit()}


def follow_other_tabs() -> None:
    cookies.watch("predictions")


def prediction(step: Step) -> int | None:
    choice = predictions().get(step.name)
    return choice if choice is not None and choice < len(step.choices) else None


def predict(step: Step, choice: int | None) -> None:
    """None takes a prediction back."""
    cookies.note_entry("predictions", step.name, "" if choice is None else str(choice))


def forget() -> None:
    cookies.note("predictions", "")


def judgement(step: Step, choice: int | None) -> str:
    """The answer in Markdown, after a word on the prediction if there was one."""
    answer = f"**{step.choices[step.right]}.** {step.answer}"
    if choice is None:
        return answer
    if choice == step.right:
        return f":green[✓ **Right.**] {answer}"
    return f":orange[**Not quite.**] You chose “{step.choices[choice]}”.\n\n{answer}"
