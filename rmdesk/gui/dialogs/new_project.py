"""Asks for a plant, a policy, and where to keep the new project."""

from __future__ import annotations

import os
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QPushButton, QWidget

from rmdesk.domain.settings import POLICY_NAMES
from rmdesk.gui.dialogs.dialog import Dialog
from rmdesk.gui.dialogs.files import PROJECT, WORKBOOKS, choose_file, choose_folder, choose_target, unused
from rmdesk.gui.policies import POLICIES
from rmdesk.gui.widgets.choice import Choice
from rmdesk.gui.widgets.layouts import across
from rmdesk.gui.widgets.text import Label


class NewProjectDialog(Dialog):
    chosen = Signal(object, object, str)
    """The project's path, the plant's path, and the policy."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "New project", "Create")
        self.plant, self.project, self.policy = QLineEdit(), QLineEdit(), Choice("Policy")
        self.plant.setAccessibleName("Plant")
        self.project.setAccessibleName("Project file")
        self._about = Label(kind="muted", wrap=True)
        self._proposed = ""
        for name in POLICY_NAMES:
            self.policy.addItem(POLICIES[name].title, name)
        folder, workbook, target = QPushButton("Folder…"), QPushButton("Workbook…"), QPushButton("Choose…")
        folder.clicked.connect(lambda: choose_folder(self, "The plant's folder", self._set_plant))
        workbook.clicked.connect(
            lambda: choose_file(self, "The plant's workbook", (WORKBOOKS,), self._set_plant)
        )
        target.clicked.connect(self._choose_target)
        form = QFormLayout()
        form.setSpacing(10)
        form.addRow("Plant", across(self.plant, folder, workbook))
        form.addRow("Project file", across(self.project, target))
        form.addRow("Policy", self.policy)
        form.addRow("", self._about)
        advice = (
            "A plant is a folder of CSV files, or one workbook with a sheet for each table. "
            "It needs settings, machine_groups and routings. Prices need a forecast too."
        )
        self.arrange(Label(advice, wrap=True), form, None)
        self.resize(640, 300)
        self.plant.textChanged.connect(self._propose)
        for signal in (self.plant.textChanged, self.project.textChanged, self.policy.currentIndexChanged):
            signal.connect(self._refresh)
        self._refresh()

    def accept(self) -> None:
        super().accept()
        path = _typed(self.project)
        named = path if path.suffix == PROJECT.suffix else Path(f"{path}{PROJECT.suffix}")
        self.chosen.emit(named, _typed(self.plant), self.policy.currentData())

    def _set_plant(self, path: Path) -> None:
        self.plant.setText(str(path))

    def _choose_target(self) -> None:
        def then(path: Path) -> None:
            self.project.setText(str(path))

        choose_target(self, "The project file", "project", (PROJECT,), then, replace=False)

    def _propose(self) -> None:
        """Offers a file beside the plant, until the planner names one."""
        plant = _typed(self.plant)
        if self.project.text() == self._proposed and plant.name:
            self._proposed = str(unused(plant.with_suffix(PROJECT.suffix)))
            self.project.setText(self._proposed)

    def _refresh(self) -> None:
        self._about.setText(POLICIES[self.policy.currentData()].about)
        self.confirm.setEnabled(bool(self.plant.text().strip() and self.project.text().strip()))


def _typed(field: QLineEdit) -> Path:
    return Path(os.path.expanduser(field.text().strip())).absolute()  # noqa: PTH111 (Path's raises on "~x")
