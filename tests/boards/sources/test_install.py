"""boards/install on a stand-in for a boot folder. tests/install/run has it install the packages too."""

import os
import re

import pytest
from support import BOARDS, Tree, run, stand_ins

CONFIG = "dtparam=audio=on\ncamera_auto_detect=1\ndtoverlay=vc4-kms-v3d\n\n[cm4]\notg_mode=1\n"


@pytest.fixture
def boot(tmp_path):
    folder = tmp_path / "boot folder"
    (folder / "overlays").mkdir(parents=True)
    (folder / "config.txt").write_text(CONFIG)
    return folder


@pytest.fixture
def install(boot, tmp_path):
    def run_install(*words, status=0, mode="--overlay-only"):
        return run(BOARDS / "install", mode, "--boot", boot.name, *words, status=status, cwd=tmp_path,
                   env=os.environ | {"THERMAL_INSTALL_DIR": str(tmp_path / "made")})
    return run_install


@pytest.fixture
def install_on_pi(boot, tmp_path):
    """Runs the whole installer on a stand-in for a Pi 5. Gives what it printed, and the commands it ran."""
    def run_install(*words, running="6.6.51+rpt-rpi-2712", others=(), architecture="arm64", megabytes=4000,
                    status=0):
        system, calls = tmp_path / "system", tmp_path / "calls"
        for part in (f"{running}/kernel", *others):
            (system / "lib/modules" / part).mkdir(parents=True)
        (system / "proc").mkdir()
        (system / "proc/meminfo").write_text(f"MemTotal: {megabytes * 1024} kB\n")
        calls.touch()
        note = f'echo "${{0##*/}} $*" >>"{calls}"'
        unpack_headers = f"""for word; do case $word in linux-headers-[0-9]*)
            build="{system}/lib/modules/${{word#linux-headers-}}/build"
            mkdir -p "$build" && touch "$build/Makefile"
        esac; done"""
        env = stand_ins(
            tmp_path / "bin", uname=f"echo {running}", nproc="echo 4", sudo='"$@"', dkms=note,
            apt_get=f"{note}; {unpack_headers}", dpkg_buildpackage=note, dpkg_query="echo installed",
            dpkg_parsechangelog="echo 1.0", aarch64_linux_gnu_gcc="",
            dpkg=f'[ "$1" = --print-architecture ] || exec /usr/bin/dpkg "$@"; echo {architecture}')
        env |= {"THERMAL_INSTALL_DIR": str(tmp_path / "made"), "THERMAL_SYSTEM_ROOT": str(system)}
        printed = run(BOARDS / "install", "--boot", boot, *words, "rpi5", status=status, env=env)
        return printed, calls.read_text()
    return run_install


def files(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def settings(boot):
    """The lines that the firmware heeds, each with the filter that it is under."""
    found, section = [], "[all]"
    for line in (boot / "config.txt").read_text().splitlines():
        assert len(line) <= 98
        if line.startswith("["):
            section = line
        elif line and not line.startswith("#"):
            found.append(f"{section} {line}")
    return found


def width(path):
    tree = Tree(path)
    return tree.numbers(tree.source(), "width")[0]


@pytest.mark.parametrize("config", [CONFIG, CONFIG.rstrip(), CONFIG.replace("\n", "\r\n")],
                         ids=["plain", "unended", "crlf"])
def test_the_overlay_is_enabled_for_every_pi_and_detection_is_off(boot, install, config):
    (boot / "config.txt").write_bytes(config.encode())
    printed = install("rpi4")
    assert settings(boot) == ["[all] dtparam=audio=on", "[all] dtoverlay=vc4-kms-v3d", "[cm4] otg_mode=1",
                              "[all] dtoverlay=gst-thermal"]
    assert sorted(files(boot)) == ["config.txt", "config.txt.before-gst-thermal", "overlays/gst-thermal.dtbo"]
    assert files(boot)["config.txt.before-gst-thermal"] == config.encode()
    assert width(boot / "overlays/gst-thermal.dtbo") == 1024
    assert "switch camera_auto_detect off" in printed


def test_a_second_run_changes_only_the_overlay(boot, install):
    install("rpi5")
    with open(boot / "config.txt", "a") as config:
        config.write("enable_uart=1\n")
    before = files(boot)
    install("rpi5")
    assert files(boot) == before
    install("rpi5", "model=micro3", "link-frequency=400000000")
    changed = [name for name, content in files(boot).items() if content != before[name]]
    assert changed == ["overlays/gst-thermal.dtbo"]
    assert width(boot / "overlays/gst-thermal.dtbo") == 4 * 640


@pytest.mark.parametrize("added, kept", [("", ""), ("enable_uart=1\n", "[all]\nenable_uart=1\n")])
def test_removal_undoes_only_our_changes(boot, install, added, kept):
    install("rpi4")
    with open(boot / "config.txt", "a") as config:
        config.write(added)
    run(BOARDS / "pi-config", "remove", boot)
    assert files(boot) == {"config.txt": (CONFIG + kept).encode(),
                           "config.txt.before-gst-thermal": CONFIG.encode()}


def test_a_dry_run_says_everything_and_changes_nothing(boot, install, tmp_path):
    (boot / "config.txt").write_text(CONFIG + "dtoverlay=imx219,cam0\n")
    before = files(tmp_path)
    printed = install("--kernel", "6.12.25+rpt-rpi-2712", "rpi5", mode="--dry-run")
    for words in ("1024x192", "headers of Linux 6.12.25", "gst-thermal-dkms", "config.txt.before-gst-thermal",
                  "add dtoverlay=gst-thermal", 'Remove the line "dtoverlay=imx219,cam0"'):
        assert words in printed
    assert files(tmp_path) == before


@pytest.mark.parametrize("board", ["rk3588", "imx8mp"])
def test_another_board_gets_its_overlay_and_directions(boot, install, tmp_path, board):
    printed = install(board)
    assert width(tmp_path / f"made/gst-thermal-{board}.dtbo") == 1024
    assert f"armbian-add-overlay {tmp_path}/made/gst-thermal-{board}.dts\n" in printed
    assert (tmp_path / f"made/gst-thermal-{board}.dts").exists()
    assert ("initcall_blacklist=rkcif_clr_unready_dev" in printed) == (board == "rk3588")
    assert ("for Rockchip's own kernel" in printed) == (board == "rk3588")
    assert files(boot) == {"config.txt": CONFIG.encode()}


@pytest.mark.parametrize("spoil, words, status, advice", [
    (lambda boot: (boot / "config.txt").unlink(), [], 1, "Mount the boot partition"),
    (lambda boot: (boot / "overlays").rmdir(), [], 1, "Use Raspberry Pi OS"),
    (lambda boot: (boot / "config.txt").write_text(f"# gst-thermal: begin\n{CONFIG}"), [], 1, "not one pair"),
    (lambda boot: None, ["model=f640"], 2, "Choose another board"),
    (lambda boot: None, ["--force"], 1, "see --help"),
])
def test_a_refusal_comes_before_any_change(boot, install, tmp_path, spoil, words, status, advice):
    spoil(boot)
    before = files(tmp_path)
    assert advice in install("rpi4", *words, status=status)
    assert files(tmp_path) == before


def test_an_old_kernel_is_refused(install):
    assert "6.1 or later" in install("--kernel", "5.10.160-rockchip", "rk3588", mode="--dry-run", status=1)


@pytest.mark.parametrize("running", ["6.1.21-v8+", "6.6.51+rpt-rpi-v8", "6.12.25+rpt-rpi-2712"])
def test_a_32_bit_system_with_a_64_bit_kernel_is_refused(boot, install_on_pi, running):
    printed, calls = install_on_pi(running=running, architecture="armhf", status=1)
    assert "Install the 64-bit Raspberry Pi OS" in printed
    assert not calls
    assert files(boot) == {"config.txt": CONFIG.encode()}


@pytest.mark.parametrize("running, words", [("6.6.51+rpt-rpi-v7l", []),
                                            ("6.6.51+rpt-rpi-v8", ["--overlay-only"])])
def test_a_32_bit_system_is_accepted_if_no_64_bit_driver_is_needed(boot, install_on_pi, running, words):
    install_on_pi(*words, running=running, architecture="armhf")
    assert "overlays/gst-thermal.dtbo" in files(boot)


UPGRADED = ["6.6.51+rpt-rpi-v8/kernel", "6.12.25+rpt-rpi-2712/kernel", "6.12.25+rpt-rpi-v8/kernel"]


@pytest.mark.parametrize("running, others, words, wanted", [
    ("6.6.51+rpt-rpi-2712", UPGRADED, [], "6.12.25+rpt-rpi-2712"),
    ("6.1.0-rpi7-rpi-2712", UPGRADED, [], "6.12.25+rpt-rpi-2712"),
    ("6.6.31+rpt-rpi-v8", UPGRADED, [], "6.12.25+rpt-rpi-v8"),
    ("6.6.51+rpt-rpi-2712", UPGRADED, ["--kernel", "6.6.51+rpt-rpi-2712"], "6.6.51+rpt-rpi-2712"),
    ("6.6.51+rpt-rpi-2712", ["6.12.25+rpt-rpi-2712/build"], [], "6.6.51+rpt-rpi-2712"),
    ("6.6.60-v8-16k+", UPGRADED, [], "6.6.60-v8-16k+"),
], ids=["pi5", "first-bookworm", "pi4", "named", "only-headers", "own-kernel"])
def test_the_driver_is_built_for_the_kernel_that_will_boot(install_on_pi, running, others, words, wanted):
    _, calls = install_on_pi(*words, running=running, others=others)
    assert f" install linux-headers-{wanted}" in calls
    assert f"dkms install gst-thermal/1.0 -k {wanted}\n" in calls


# Linux reports somewhat less memory than a board of 512 MB, 1 GB, 2 GB or 8 GB has.
@pytest.mark.parametrize("megabytes, jobs", [(416, 1), (906, 3), (1845, 4), (7810, 4)])
def test_the_build_uses_the_cores_that_the_memory_allows(install_on_pi, megabytes, jobs):
    printed, calls = install_on_pi(megabytes=megabytes)
    assert f" -J{jobs}\n" in calls
    assert re.search(rf"compile on {jobs} of 4 cores, which may take \d+ minutes", printed)
