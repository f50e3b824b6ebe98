import pytest

from delineate import InputError, read
from delineate.readers import find_recordings


@pytest.mark.parametrize("root", ["RestingECG", "AnnotatedECG"])
@pytest.mark.parametrize("entity", ['a "aaaa"', 'a SYSTEM "other.txt"', '% a SYSTEM "other.txt"'])
def test_entities_are_refused(write, root, entity):
    write("Quibble", "other.txt")
    with pytest.raises(InputError, match="entities"):
        read(write(f"<!DOCTYPE {root} [<!ENTITY {entity}>]><{root}>&a;</{root}>", "a.xml"))


def test_a_flood_of_tags_is_refused(write):
    with pytest.raises(InputError, match="tags"):
        read(write(f"<RestingECG>{'<a>' * 600_000}", "a.xml"))


def test_other_xml_is_no_recording(write, tmp_path):
    with pytest.raises(InputError, match="neither GE MUSE"):
        read(write("<HealthData/>", "export.xml"))
    assert find_recordings(tmp_path) == []
