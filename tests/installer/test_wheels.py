import pytest

from installer.host import newest_pvpython
from installer.probe import macos_tag
from installer.wheels import install_wheels


@pytest.fixture
def fetch(host, tmp_path):
    def fetch(*wanted):
        (folder := tmp_path / "fetched").mkdir()
        install_wheels(host, wanted, folder)
        return {each.stem for each in folder.iterdir()}

    return fetch


def test_wheels_suit_the_hosts_scipy_and_none_of_its_packages_is_installed(offer, fetch):
    for name, version in [("numpy", "1.21.6"), ("scipy", "1.10.1"), ("pandas", "2.0.3")]:
        offer(name, version)
    offer("images", "0.19", ["numpy>=1.17", "scipy>=1.4"])
    offer("images", "0.21", ["numpy>=1.21", "scipy>=1.8"])
    assert fetch("numpy>=1.21", "scipy>=1.7", "pandas", "images") == {"images-0.19"}


def test_a_package_of_the_hosts_that_suits_nothing_is_passed_over_aloud(offer, fetch, capsys):
    offer("pandas", "2.0.3")
    offer("logs", "1.0", ["pandas>=2", "scipy"])
    assert fetch("logs") == {"logs-1.0", "pandas-2.0.3"}
    assert "numpy and scipy only" in capsys.readouterr().out


def test_wheels_are_for_the_hosts_platform_and_python(offer, fetch):
    offer("kernels", "1.0", tag="cp39-cp39-macosx_10_9_x86_64")
    for tag in ("macosx_11_0_arm64", "macosx_14_0_x86_64", "win_amd64", "manylinux2014_x86_64"):
        offer("kernels", "2.0", tag=f"cp39-cp39-{tag}")
    offer("kernels", "3.0", tag="cp311-cp311-macosx_10_9_x86_64")
    offer("sheets", "1.0", tag="cp38-abi3-macosx_10_12_universal2")
    assert fetch("kernels", "sheets") == {"kernels-1.0", "sheets-1.0"}


def test_a_requirements_condition_is_judged_by_the_hosts_python(offer, fetch):
    offer("arrow", "14")
    offer("arrow", "22")
    wanted = ["arrow<22; python_version<'3.10'", "arrow>=22; python_version >= '3.10'"]
    assert fetch(*wanted) == {"arrow-14"}


@pytest.mark.parametrize("where", ["file", "environment"])
def test_pips_settings_for_the_users_own_python_do_not_apply(
    where, offer, fetch, tmp_path, monkeypatch
):
    offer("llvm", "1.0")
    wheel = offer("kernels", "1.0", ["llvm"])
    switches = ("user", "require-virtualenv", "no-deps", "require-hashes", "dry-run", "quiet")
    settings = dict.fromkeys(switches, "1") | dict.fromkeys(("prefix", "root"), str(tmp_path / "x"))
    if where == "file":
        lines = [f"{name} = {value}" for name, value in settings.items()]
        lines += ["[install]", f"find-links = {wheel.parent.as_uri()}"]
        (tmp_path / "pip.ini").write_text("\n".join(["[global]", *lines]))
        monkeypatch.delenv("PIP_FIND_LINKS")
        settings = {"config-file": str(tmp_path / "pip.ini")}
    for name, value in settings.items():
        monkeypatch.setenv(f"PIP_{name.upper().replace('-', '_')}", value)
    assert fetch("kernels") == {"kernels-1.0", "llvm-1.0"}


@pytest.mark.parametrize(
    ("system", "tag"),
    [
        (("10.15.7", "19.6.0", "x86_64"), "macosx_10_15_x86_64"),
        (("10.16", "23.5.0", "x86_64"), "macosx_14_0_x86_64"),
        (("15.3", "24.3.0", "arm64"), "macosx_15_0_arm64"),
    ],
)
def test_a_macs_tag_follows_its_true_version(system, tag):
    assert macos_tag(*system) == tag


def test_the_newest_paraview_goes_by_its_version_number(tmp_path):
    newest = "ParaView-5.13.3-Windows-Python3.10-msvc2017-AMD64"
    for name in ("ParaView 5.9.1", newest, "ParaView-5.13.3-RC1", "ParaView 5.11.2", "ParaView"):
        (tmp_path / name / "bin").mkdir(parents=True)
        (tmp_path / name / "bin" / "pvpython.exe").touch()
    (tmp_path / "ParaView 6.0.0").mkdir()  # as an uninstaller leaves it
    assert newest_pvpython(tmp_path).parents[1].name == newest
