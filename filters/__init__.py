"""Gossan's ParaView filters, in folders that mirror the menu."""
