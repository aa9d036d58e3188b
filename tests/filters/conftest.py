"""These tests run inside ParaView's Python, and any error that VTK shows fails them."""

import pytest
from vtkmodules.util.misc import calldata_type
from vtkmodules.vtkCommonCore import VTK_STRING, vtkOutputWindow

from gossan.filters import simple
from gossan.filters.examples import Scene


class Messages:
    def __init__(self):
        self.errors, self.warnings = [], []

    def take_error(self):
        """Return the one error shown since the last call, which must be a clear message."""
        errors, self.errors[:] = list(self.errors), []
        assert len(errors) == 1, errors
        assert errors[0].startswith("ERROR: Gossan")
        assert "Traceback" not in errors[0], errors[0]
        return errors[0]


def collector(texts):
    @calldata_type(VTK_STRING)
    def collect(window, event, text):
        texts.append(text)

    return collect


@pytest.fixture(autouse=True)
def messages():
    heard, window = Messages(), vtkOutputWindow.GetInstance()
    observers = [
        window.AddObserver("ErrorEvent", collector(heard.errors)),
        window.AddObserver("WarningEvent", collector(heard.warnings)),
    ]
    yield heard
    for source in sorted(simple.GetSources().items(), key=lambda item: -int(item[0][1])):
        simple.Delete(source[1])
    for observer in observers:
        window.RemoveObserver(observer)
    assert not heard.errors


@pytest.fixture
def scene(tmp_path):
    return Scene(tmp_path)
