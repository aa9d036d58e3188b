import pytest

from gossan.algorithms import feedback


class Heard(feedback.Listener):
    def __init__(self):
        self.warnings, self.notes = "", ""

    def warn(self, message):
        self.warnings += message + "\n"

    def note(self, message):
        self.notes += message + "\n"


@pytest.fixture(autouse=True)
def heard():
    with feedback.listening(listener := Heard()):
        yield listener


@pytest.fixture(scope="session")
def file(tmp_path_factory):
    """Return a function that writes text or bytes to a file, and returns its path."""
    folder = tmp_path_factory.mktemp("files")

    def write(content, name="table.csv"):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder / name

    return write
