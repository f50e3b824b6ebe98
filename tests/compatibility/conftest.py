import json

import pytest

import delineate


@pytest.fixture
def open_whole():
    """Give a function that loads a stored result, and checks that it keeps every stored field."""

    def load(path):
        result = delineate.load(path)
        opened = result.to_dict()
        for key, value in json.loads(path.read_text()).items():
            # Later releases add fields, also inside a field.
            assert opened[key] == (opened[key] | value if isinstance(value, dict) else value)
        return result

    return load
