import pytest

from skewd.cli._choose import choose_pair
from skewd.tables.options import ReadOptions
from skewd.tables.read import read_table


@pytest.fixture(scope="session")
def table_of(tmp_path_factory):
    """Read text or bytes as a file whose name says nothing about its format."""
    path = tmp_path_factory.mktemp("tables") / "table"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, ReadOptions(**options))

    return read


@pytest.fixture(scope="session")
def pair_of(table_of):
    return lambda content, x=None, y=None, **options: choose_pair(table_of(content, **options), x, y)
