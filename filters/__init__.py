"""Gossan's ParaView filters, in folders that mirror the menu."""

import gossan.algorithms.moved  # noqa: F401
