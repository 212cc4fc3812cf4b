"""Asking for a file."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from moea.store.database import SUFFIX


def choose_file(parent: QWidget, folder: Path) -> Path | None:
    kinds = f"Stores and study files (*{SUFFIX} *.toml);;All files (*)"
    chosen, _ = QFileDialog.getOpenFileName(parent, "Open", str(folder), kinds)
    return Path(chosen) if chosen else None


def choose_store(parent: QWidget, title: str, suggested: Path, *, replacing: bool) -> Path | None:
    """The dialog adds the suffix itself, so that its question about replacing is about the right file."""
    dialog = QFileDialog(parent, title, str(suggested.parent), f"Stores (*{SUFFIX})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not replacing)
    dialog.setDefaultSuffix(SUFFIX)
    dialog.selectFile(suggested.name)
    chosen = dialog.selectedFiles() if dialog.exec() else []
    dialog.deleteLater()
    return Path(chosen[0]) if chosen else None
