import re

import pytest

import shareability
from shareability.config import all_keys, parse_config, read_config_file
from shareability.errors import InputError
from shareability.study.bundle import ROOT
from shareability.study.documenting import generated_files

CLEAN = (
    "name: Zürich\ntravel:\n  method: constant\n  speed_kmh: 18.5\nsharing:\n  online:\n    delays_s: [60]\n"
)


def read(tmp_path, content):
    (tmp_path / "study.yaml").write_bytes(content)
    return parse_config(read_config_file(tmp_path / "study.yaml"), "study.yaml")


@pytest.mark.parametrize("path", sorted((ROOT / "config").iterdir()), ids=lambda path: path.stem)
def test_every_study_is_valid_and_named_as_its_file(path):
    assert parse_config(read_config_file(path)).name == path.stem


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252")),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("  ", "\t").encode(),
        CLEAN.replace("18.5", "18,5").replace("[60]", "60").encode(),
        CLEAN.replace("travel:", "Travel :").replace("constant", "' Constant'").encode() + b"figures:\n",
    ],
)
def test_a_config_reads_the_same_however_it_was_saved(tmp_path, content):
    assert read(tmp_path, content) == read(tmp_path, CLEAN.encode())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sharing: {online: {delay_s: [60]}}", "Did you mean sharing.online.delays_s?"),
        ("dpi: 300", "Did you mean figures.dpi?"),
        ("sharing: {oracle: {delays_s: [60, -1]}}", "sharing.oracle.delays_s is -1"),
        ("sharing: {dispatch: {step_s: 90}}", "longer than online.window_s"),
        ("sharing: {oracle: {delays_s: []}, online: {delays_s: []}}", "nothing to compute"),
        ("trips: trips.csv", "is a section"),
        ("name: a/b", "cannot name a folder"),
        ("name: '..'", "cannot name a folder"),
        ("name: '$(x)'", "cannot name a folder"),
        ("- 1", "is not a config"),
        ("name: [\nseed: 1", "is not YAML"),
        ("seed: 1\nseed: 2", "seed twice"),
    ],
)
def test_a_wrong_config_gets_the_file_the_cause_and_the_cure(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"study\.yaml.*{re.escape(message)}"):
        read(tmp_path, text.encode())


def test_own_data_is_never_called_the_demo():
    assert parse_config({}).name == "demo"
    assert parse_config({"trips": {"files": "a.csv"}, "streets": {"source": "a.osm"}}).name == "study"


def test_every_key_is_documented_and_the_generated_files_are_current():
    assert [key for key, field in all_keys() if not field.description] == []
    for path, text in generated_files().items():
        assert path.read_text(encoding="utf-8") == text, "Run `make generated`."


def test_the_manual_has_an_entry_for_every_public_name():
    entries = (ROOT / "docs/api.md").read_text(encoding="utf-8").splitlines()
    listed = {entry.rpartition(".")[2] for entry in entries if entry.startswith(":::")}
    assert listed >= set(shareability.__all__)
