"""The scripts and the build on a stand-in for a system like Ubuntu 22.04."""

import os
import shutil

import pytest
from support import ROOT, run, stand_ins


def script(text, *words, **options):
    return run("bash", "-ec", f"source scripts/common.sh; {text}", "-", *words, cwd=ROOT, **options)


def bare_system(folder, lacking):
    """Nothing is installed. Like the real apt-get, this one installs nothing if it lacks one package."""
    return stand_ins(
        folder, sudo='"$@"', dpkg_query="exit 1",
        apt_cache=f'[ "$2" = {lacking} ] || printf "%s:\\n  Installed: (none)\\n  Candidate: 1.0\\n" "$2"',
        apt_get=f'''case " $* " in *" {lacking} "*) echo "E: Unable to locate {lacking}" >&2; exit 100; esac
                    echo "$@" >"{folder}/installed"''')


@pytest.mark.parametrize("lacking, present", [("dh-dkms", "libhwy-dev"), ("libhwy-dev", "dh-dkms")])
def test_an_optional_package_that_apt_lacks_is_left_out(tmp_path, lacking, present):
    printed = script("install_packages build package", env=bare_system(tmp_path, lacking))
    assert f"no package {lacking}" in printed
    assert {"meson", "dkms", present} <= set((tmp_path / "installed").read_text().split())


def test_a_needed_package_that_apt_lacks_stops_the_script(tmp_path):
    assert "Unable to locate meson" in script("install_packages build", env=bare_system(tmp_path, "meson"),
                                              status=100)


@pytest.mark.parametrize("version, simd, warns", [
    (None, "auto", True), ("0.16.0", "auto", True), ("1.0.3", "auto", False), (None, "disabled", False),
])
def test_the_build_warns_of_a_missing_or_old_highway(tmp_path, version, simd, warns):
    for name, found in {"libserialport": "1", "zlib": "1", "libhwy": version}.items():
        if found:
            (tmp_path / f"{name}.pc").write_text(f"Name: {name}\nDescription: A stand-in\nVersion: {found}\n")
    # Meson would also ask CMake for the machine's own Highway.
    env = os.environ | {"PKG_CONFIG_LIBDIR": str(tmp_path), "PKG_CONFIG_PATH": "",
                        "CMAKE": shutil.which("false")}
    # The demo and tests/run hide Meson's output like this.
    printed = script('configure "$@" >/dev/null', tmp_path / "build", "-Dgstreamer=false",
                     "-Dtests=disabled", f"-Dsimd={simd}", env=env)
    assert ("Highway 1.0.3 or later was not found" in printed) == warns
