"""The file that ParaView loads as the Gossan plugin."""

from gossan.filters.definitions import definitions
from gossan.filters.presentation.watcher import watch_session

paraview_plugin_name = "Gossan"
paraview_plugin_version = "0.1.0"


class Definitions:
    """ParaView takes XML from this attribute, and imports a filter's class when it first runs."""

    _pvsm_proxy_xml = definitions()


watch_session()
