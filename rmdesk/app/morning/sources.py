"""Finds the tables in the morning's files, folders and workbooks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from rmdesk.app.importing import mappings
from rmdesk.app.project import Project
from rmdesk.domain.errors import Place, UserError
from rmdesk.exchange.cells import Grid, quoted
from rmdesk.exchange.errors import MissingColumns
from rmdesk.exchange.names import header_key, name_key
from rmdesk.exchange.plant_sources import table_files
from rmdesk.exchange.read_options import ReadOptions
from rmdesk.exchange.recognising import options_for, recognised
from rmdesk.exchange.sources import Files, Source, find_source


def sources_in(
    project: Project, paths: Sequence[Path], options: ReadOptions
) -> tuple[list[Source], list[str]]:
    """Also warns of sheets that hold no table. A file that holds none at all is an error."""
    files, sources, warnings = Files.for_plant(project.plant, options), [], list[str]()
    for path in _files(paths, options):
        grids = files.grids(path)
        if options.sheet and grids[0].sheet:
            grids = files.grids(path, options.sheet)
        found, errors = [], []
        for grid in grids:
            if options.heads or name_key(grid.sheet) != name_key(options.heads_sheet or "/"):
                try:
                    found.append(_source(project, files, path, grid, options))
                except MissingColumns:
                    raise
                except UserError as error:
                    errors.append(error)
        if errors and not found:
            raise errors[0]
        sources += found
        warnings += (f"a sheet is left out. {error}" for error in errors)
    _check_all_used(sources, options)
    return sources, warnings


def _files(paths: Sequence[Path], options: ReadOptions) -> Iterator[Path]:
    seen = {options.heads.resolve()} if options.heads else set()
    for path in paths:
        inside = table_files(path) if path.is_dir() else [path]
        if not inside:
            raise UserError("the folder holds no CSV file and no workbook", Place(str(path)))
        for each in inside:
            if each.resolve() not in seen:
                seen.add(each.resolve())
                yield each


def _source(project: Project, files: Files, path: Path, grid: Grid, options: ReadOptions) -> Source:
    """A file with the headers of an earlier import is read as that one was."""
    known = mappings.recall(project, files, path, ReadOptions(sheet=grid.sheet or None))
    if known and known.table:
        known = mappings.recall(project, files, path, options_for(grid, known.table, options))
    if known is None:
        return recognised(files, path, grid, options)
    source = find_source(files, path, known)
    source.check_columns()
    return source


def _check_all_used(sources: Sequence[Source], options: ReadOptions) -> None:
    for kind in ("mapping", "fixed", "units"):
        used = {header_key(name) for source in sources for name in getattr(source.options, kind)}
        for name, value in getattr(options, kind).items():
            if header_key(name) not in used:
                column = f" and a column {quoted(value)}" if kind == "mapping" and value else ""
                raise UserError(f"none of the files has a table with the field {quoted(name)}{column}.")
