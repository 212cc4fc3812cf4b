"""Asking for a file."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from moea.store.database import SUFFIX


def choose_file(parent: QWidget, folder: Path) -> Path | None:
    kinds = f"Stores, studies and problems (*{SUFFIX} *.toml *.py);;All files (*)"
    chosen, _ = QFileDialog.getOpenFileName(parent, "Open", str(folder), kinds)
    return Path(chosen) if chosen else None


def choose_problem(parent: QWidget, folder: Path) -> Path | None:
    chosen, _ = QFileDialog.getOpenFileName(parent, "Add a problem", str(folder), "Problems (*.toml *.py)")
    return Path(chosen) if chosen else None


def choose_results(parent: QWidget, folder: Path) -> list[Path]:
    return list(map(Path, QFileDialog.getOpenFileNames(parent, "Import fronts", str(folder))[0]))


def choose_store(parent: QWidget, title: str, suggested: Path, *, replacing: bool) -> Path | None:
    return choose_target(parent, title, suggested, "Stores", SUFFIX, replacing=replacing)


def choose_target(
    parent: QWidget, title: str, suggested: Path, kind: str, suffix: str, *, replacing: bool = True
) -> Path | None:
    """The dialog adds the suffix itself, so that its question about replacing is about the right file."""
    dialog = QFileDialog(parent, title, str(suggested.parent), f"{kind} (*{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not replacing)
    dialog.setDefaultSuffix(suffix)
    dialog.selectFile(suggested.name)
    chosen = dialog.selectedFiles() if dialog.exec() else []
    dialog.deleteLater()
    return Path(chosen[0]) if chosen else None
