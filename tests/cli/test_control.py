import contextlib
import json
import random
import signal
import subprocess

import pytest
from processes import terminal


@pytest.fixture
def simulate(tmp_path):
    """Starts a simulated module, and gives the options that reach it."""
    def stop(process):
        process.terminate()
        assert process.wait(10) == 0

    with contextlib.ExitStack() as stack:
        def start(model, *options):
            process = stack.enter_context(subprocess.Popen(
                ["thermal-tool", "simulate", "--json", "--model", model, "--video", "video", "--link", "port",
                 *options], cwd=tmp_path, stdout=subprocess.PIPE, text=True))
            stack.callback(stop, process)
            start.process = process
            assert json.loads(process.stdout.readline())["port"].startswith("/dev/pts/")
            return ["--device", "port", "--model", model, "--command-interval", "1"]
        yield start
    assert not (tmp_path / "video").exists()


def test_set_get_info_and_do(run, simulate):
    module = simulate("hm-tm5x", "--faults", "noise,split")
    changed = run("thermal-tool", "set", *module, "brightness=70", "mirror=vertical")
    assert changed.stdout == "brightness: confirmed\nmirror: confirmed\n"
    values = json.loads(run("thermal-tool", "get", "--json", *module).stdout)
    assert (values["brightness"], values["mirror"], values["contrast"]) == (70, "vertical", 50)
    info = json.loads(run("thermal-tool", "info", "--json", *module).stdout)
    assert (info["fpga-version"], info["state"]) == ("5.1.12", "ready")
    run("thermal-tool", "do", *module, "factory-reset")
    assert run("thermal-tool", "get", *module, "brightness").stdout == "brightness: 50\n"
    raw = run("thermal-tool", "do", *module, "send-raw", *"F0 05 36 78 02 00 64 14 FF".split())
    assert "F0 05 36 78 02 03 01 B4 FF" in raw.stdout


def test_one_bad_setting_stops_them_all(run, simulate):
    module = simulate("f640")
    assert "0..100" in run("thermal-tool", "set", *module, "contrast=9", "brightness=900", status=1).stderr
    assert run("thermal-tool", "get", *module, "contrast").stdout == "contrast: 50\n"


def test_a_refusal_is_a_failure(run, simulate):
    result = run("thermal-tool", "set", "--json", *simulate("f640", "--faults", "refusing"), "zoom=2",
                 status=1)
    assert json.loads(result.stdout)["zoom"] == "refused"


def test_the_simulators_video_follows_its_commands(run, simulate):
    module = simulate("f384")
    run("thermal-tool", "set", *module, "video-format=cds3")
    run("gst-launch-1.0", *"thermalsrc location=video format=cds3 num-buffers=3 ! fakesink".split())


def test_upgrade_needs_an_address_and_a_yes_and_delivers_the_image(run, simulate, tmp_path):
    image = random.Random(1).randbytes(20001)
    (tmp_path / "image").write_bytes(image)
    upgrade = ["thermal-tool", "upgrade", "image",
               *simulate("ds-2tm06-nf", "--faults", "refused-blocks", "--firmware", "received")]
    assert "--address" in run(*upgrade, "--yes", status=1).stderr
    assert "--yes" in run(*upgrade, "--address", "0x1000", status=1, stdin=subprocess.DEVNULL).stderr
    assert not (tmp_path / "received").exists()
    with terminal() as (stderr, screen):
        subprocess.run([*upgrade, "--address", "0x1000", "--yes"], cwd=tmp_path, stderr=stderr, check=True)
        assert "####] 100%" in screen()
    assert (tmp_path / "received").read_bytes() == image


def test_a_failed_upgrade_is_left_with_a_raw_frame(run, simulate, tmp_path):
    (tmp_path / "image").write_bytes(bytes(600))
    module = simulate("ds-2tm06-lf", "--faults", "bad-flash")
    run("thermal-tool", "upgrade", "image", *module, "--address", "0", "--yes", status=1)
    assert "reply: F1 01 E6 01" in run("thermal-tool", "do", *module, "send-raw", "F1 00 01 E6 E6 FF").stdout
    run("thermal-tool", "info", *module)


@pytest.mark.parametrize("form", [[], ["--json"]])
@pytest.mark.parametrize("model, setting", [
    ("c256", "emissivity=0.95"), ("f384", "palette=lava"), ("ds-2tm06-nf", "cursor-position=10,20"),
    ("ds-2tm06-lf", "zoom=2"), ("hm-tm5x", "mirror=both")])
def test_what_get_prints_sets_a_module_up(run, simulate, tmp_path, model, setting, form):
    module = simulate(model)
    run("thermal-tool", "set", *module, setting)
    printed = run("thermal-tool", "get", *form, *module).stdout
    (tmp_path / "settings").write_text(printed)
    run("thermal-tool", "do", *module, "factory-reset")
    assert run("thermal-tool", "get", *form, *module).stdout != printed
    run("thermal-tool", "set", *module, "--file", "settings")
    assert run("thermal-tool", "get", *form, *module).stdout == printed


def test_get_names_what_it_cannot_read_so_that_it_can_be_filled_in(run, simulate, tmp_path):
    module = simulate("c256")
    values = json.loads(run("thermal-tool", "get", "--json", *module).stdout)
    assert (len(values), list(values.values()).count(None)) == (21, 17)
    text = run("thermal-tool", "get", *module).stdout
    (tmp_path / "settings").write_text(text.replace("# zoom: 1..8", "zoom: 2,5"), encoding="utf-16")
    assert "zoom: acknowledged" in run("thermal-tool", "set", *module, "--file", "settings").stdout


def test_a_power_cut_keeps_only_what_was_saved(run, simulate):
    module = simulate("hm-tm5x", "--power-cut", "300")
    run("thermal-tool", "set", *module, "brightness=70")
    run("thermal-tool", "do", *module, "save-settings")
    run("thermal-tool", "set", *module, "contrast=9")
    simulate.process.send_signal(signal.SIGUSR1)
    later = ["thermal-tool", "get", *module, "--command-interval", "100", "brightness", "contrast"]
    assert any(run(*later).stdout == "brightness: 70\ncontrast: 50\n" for _ in range(20))


def test_scan_and_the_warning_of_another_model(run, simulate):
    simulate("hm-tm5x", "--baud-rate", "38400")
    found = run("thermal-tool", "scan", "--json", "--device", "port", "--command-interval", "1")
    assert json.loads(found.stdout) == {"baud-rate": 38400, "models": ["hm-tm5x"]}
    assert found.stderr == ""
    mistaken = "thermal-tool set --device port --model ds-2tm06-lf --baud-rate 38400 mirror=both"
    assert "Set model to hm-tm5x" in run(*mistaken.split()).stderr
    assert "ports" in json.loads(run("thermal-tool", "scan", "--json").stdout)


def test_help_comes_from_the_tables(run):
    assert "ds-2tm06-nf: 0..160" in run("thermal-tool", "set", "--help").stdout
    assert "tried only against the simulator" in run("thermal-tool", "upgrade", "--help").stdout
    assert isinstance(json.loads(run("thermal-tool", "ports", "--json").stdout)["ports"], list)
