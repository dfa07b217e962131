"""From a plant and an order file to a folder of results, in one go."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import count, takewhile
from pathlib import Path
from tempfile import TemporaryDirectory

from rmdesk.app.dry_run import carry_out, rehearse
from rmdesk.app.fits import OnFit
from rmdesk.app.importing import ImportReport
from rmdesk.app.project import USUAL_OPTIONS, Project
from rmdesk.app.snapshot import Progress, Snapshot
from rmdesk.domain.errors import Place, UserError
from rmdesk.exchange.read_options import ReadOptions
from rmdesk.storage.lock import WriteLock
from rmdesk.storage.project_file import ProjectFile

_ACTION = "run"


@dataclass(frozen=True)
class Run:
    """`kept` is the new name of a project that was in the way."""

    snapshot: Snapshot
    warnings: tuple[str, ...]
    imported: ImportReport
    kept: Path | None


def run(
    plant: Path,
    orders: Path,
    out: Path,
    policy: str = "dynamic",
    seed: int = 0,
    options: ReadOptions = USUAL_OPTIONS,
    strict: bool = False,
    on_progress: Callable[[Progress], None] = lambda _: None,
    on_fit: OnFit = lambda _done, _total: None,
    history: Path | None = None,
) -> Run:
    """Works in a folder of its own within `out`, so that a run that fails leaves `out` as it was."""
    target = out / "project.rmdesk"
    with _workroom(out) as room, closing(WriteLock(target)):
        draft = room / target.name
        with Project.create(
            draft, plant, policy, seed, history=history, options=options, strict=strict
        ) as project:
            project.set_fit_progress(on_fit)
            imported = carry_out(project, rehearse(project, orders, options, strict=strict))
            project.decide(on_progress=on_progress)
            snapshot = replace(project.snapshot(), path=target)
            project.log(_ACTION, "Finished the run.")
            project.export(out)
        kept = _make_way(target)
        draft.replace(target)
    return Run(snapshot, project.warnings, imported, kept)


@contextmanager
def _workroom(out: Path) -> Iterator[Path]:
    if out.is_file() or out.suffix.lower() == ".xlsx":
        raise UserError(
            "run writes a folder, not a file. For a workbook, export its project.", Place(str(out))
        )
    missing = list(takewhile(lambda folder: not folder.exists(), (out, *out.parents)))
    try:
        try:
            out.mkdir(parents=True, exist_ok=True)
            room = TemporaryDirectory(prefix=".running-", dir=out)
        except OSError as error:
            raise UserError(f"cannot write to this folder: {error.strerror}.", Place(str(out))) from error
        with room:
            yield Path(room.name)
    except BaseException:
        for folder in missing:
            with suppress(OSError):
                folder.rmdir()
        raise


def _make_way(target: Path) -> Path | None:
    """Gives a file that is in the way a numbered name, unless it is just as an earlier run left it."""
    if not target.exists():
        return None
    with suppress(UserError), closing(ProjectFile(target, write=False)) as earlier:
        if (entry := earlier.latest_entry()) and entry.action == _ACTION:
            return None
    names = (target.with_stem(f"{target.stem}-{number}") for number in count(1))
    return target.rename(next(name for name in names if not name.exists()))
