import pytest
from hydra.core.override_parser.overrides_parser import OverridesParser

from delineate.training.overrides import quote_path


def parse(override, sweep=False):
    return OverridesParser.create().parse_override(quote_path(override, sweep))


@pytest.mark.parametrize(
    "path", ["a b", "a,b", "[a]", "(a)", "a=b", "données/心電図", "it's", 'a"b', "2024", "C:\\a\\"]
)
@pytest.mark.parametrize("key", ["out", "data.folder", "model_dir"])
def test_a_path_arrives_as_it_was_typed(key, path):
    assert parse(f"{key}={path}").value() == path


@pytest.mark.parametrize("typed", ["'a b'", '"a b"', "a\\ b"])
def test_hydra_s_own_quoting_still_works(typed):
    assert quote_path(f"out={typed}") == f"out={typed}"


def test_a_sweep_parts_folders_at_commas_that_are_not_in_a_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a, b").mkdir()
    swept = parse("model_dir=a, b,c d", sweep=True).sweep_string_iterator()
    assert list(swept) == ["'a, b'", "'c d'"]
    assert not parse("out=x,y", sweep=True).is_sweep_override()
