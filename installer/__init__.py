"""The steps of `install_plugin.py`. They use the standard library only."""
