"""The file that ParaView loads as the Gossan plugin.

It stands alone in its folder, because `PV_PLUGIN_PATH` runs every file in one.
"""

import sys
from pathlib import Path

_PACKAGES = str(Path(__file__).parents[3])  # holds gossan and its dependencies
if _PACKAGES not in sys.path:
    sys.path.append(_PACKAGES)

from gossan.algorithms.version import VERSION  # noqa: E402
from gossan.filters.definitions import definitions  # noqa: E402
from gossan.filters.presentation.watcher import watch_session  # noqa: E402

# Under any name but this file's, ParaView 5 saves the plugin as one not to load at its next start.
paraview_plugin_name = Path(__file__).stem
paraview_plugin_version = VERSION


class Definitions:
    """ParaView takes XML from this attribute, and imports a filter's class when it first runs."""

    _pvsm_proxy_xml = definitions()


watch_session()
