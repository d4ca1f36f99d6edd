"""The terminal and its progress bar. It loads nothing of a design, so that a command without one starts quickly."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

_PIPE_WIDTH = 110


def console(*, stderr: bool = False) -> Console:
    screen = Console(markup=False, highlight=False, emoji=False, stderr=stderr)
    if not screen.is_terminal:
        screen.width = _PIPE_WIDTH
    return screen


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    screen = console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=screen, transient=True, disable=not screen.is_terminal) as bar:
        task = bar.add_task("", total=1)
        yield lambda name, done: bar.update(task, description=name, completed=done)
