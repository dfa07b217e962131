import pytest
from fixtures import sample_project


@pytest.fixture
def project(tmp_path):
    """Its name holds what a URI would take for a query, a fragment or an escape."""
    return sample_project.make(tmp_path / "Müller #1 & 50%25.rmdesk")
