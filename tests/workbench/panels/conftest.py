import pytest
from PySide6.QtCore import QSettings

from workbench.panels.appearance import dress
from workbench.panels.window import Window


@pytest.fixture
def settings(tmp_path):
    return QSettings(str(tmp_path / "window.ini"), QSettings.Format.IniFormat)


@pytest.fixture
def window(qapp, qtbot, model, settings, monkeypatch, tmp_path):
    if not qapp.styleSheet():
        dress(qapp)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(model.engine, "close", lambda: None)
    made = Window(model, settings)
    qtbot.addWidget(made, before_close_func=Window.leave)
    made.show()
    qtbot.waitExposed(made)
    return made
