"""The main job in ParaView's pipeline."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from gossan.algorithms.errors import InputError
from gossan.filters import simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.catalog import script_name
from gossan.filters.core.execution.filter import Filter


class InParaView:
    """Runs the main job on ParaView's proxies, so that it can be drawn and saved as a state."""

    def create(self, kind: type[Filter], label: str, /, **settings: Any) -> Any:
        """Return a new filter in the pipeline."""
        properties = {getattr(kind, name).name: value for name, value in settings.items()}
        return getattr(simple, script_name(kind))(registrationName=label, **properties)

    def change(self, source: Any, **settings: Any) -> None:
        """Change a filter's properties."""
        for name, value in settings.items():
            setattr(source, name.title().replace("_", ""), value)

    def fetch(self, source: Any) -> Dataset:
        """Return a filter's first output, whole."""
        source.UpdatePipeline()
        if not source.GetDataInformation().GetNumberOfCells():  # it has shown its own message
            raise InputError("No model was written.")
        return Dataset.of(simple.servermanager.Fetch(source))

    def open(self, file: Path) -> Any:
        """Return the reader that ParaView has for a file."""
        if not (surface := simple.OpenDataFile(str(file))):
            raise InputError(f"The ground cannot be read from {file}.")
        return surface
