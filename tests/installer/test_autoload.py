"""The GUI's list of plugins, in the place and the spelling of this system."""

import pytest

from installer import autoload

SPOILED = r"""<Plugins>\n
<Plugin name=\"Mine\" filename=\"C:/mine.py\" auto_load=\"1\" />\n
<Plugin name=\"Gossan\" filename=\"linked-in\" auto_load=\"0\" />\n
<Plugin name=\"GossanPlugin\" filename=\"C:/old/GossanPlugin.py\" auto_load=\"0\" />\n
</Plugins>""".replace("\n", "")


@pytest.fixture(autouse=True)
def settings_folder(tmp_path, monkeypatch):
    for name in ("APPDATA", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "settings"))


def test_a_spoiled_list_is_mended_and_the_users_entries_stay(host):
    (host.folder / "paraview.exe").touch()
    plugin, file = host.folder / "Søren & co" / "GossanPlugin.py", autoload.settings_file(host)
    autoload.register(host, plugin)
    key = file.read_text().splitlines()[1].split("=")[0]
    file.write_bytes(f'[General]\r\nx=1\r\n\r\n[PluginsList]\r\n{key}="{SPOILED}"\r\n'.encode())
    assert not autoload.is_registered(host, plugin)

    autoload.register(host, plugin)
    assert autoload.is_registered(host, plugin)
    assert file.read_text().count("<Plugin ") == 2
    autoload.unregister()
    assert file.read_text().startswith("[General]\nx=1\n")
    assert "mine.py" in file.read_text()
    assert "Gossan" not in file.read_text()
