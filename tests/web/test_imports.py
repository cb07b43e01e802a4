import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from dispatch.models import Upload
from tests import make

FILE = "who,where,latitude,longitude\nA,Main St,-23.5,-46.6\nB,Nowhere,0,0\n"
CHOSEN = {"map_code": "who", "map_name": "where", "map_latitude": "latitude", "map_longitude": "longitude"}


@pytest.fixture
def step(client, login):
    login("administrator")

    def take(url, **fields):
        response = client.post(url, fields, follow=True)
        make.work()
        return client.get(response.request["PATH_INFO"])

    return take


def upload(step, content=FILE):
    return step("/r/rio/import/", kind="cameras", file=SimpleUploadedFile("a.csv", content.encode()))


def test_preview_correct_confirm_and_the_mapping_is_remembered(region, step):
    page = upload(step)
    url = page.request["PATH_INFO"]
    assert "stands for none" in page.text
    assert not step(url, action="import", **CHOSEN).context["upload"].imported_at
    assert not region.cameras.exists()
    step(url, action="import-good", **CHOSEN)
    assert (str(region.cameras.get()), region.cameras.get().history.get().history_user.username) == (
        "A · Main St",
        "rio-administrator",
    )
    step(url, action="import-good", **CHOSEN)
    assert (region.runs.count(), bytes(Upload.objects.get().content)) == (3, b"")
    assert upload(step).context["report"]["unchanged"] == 1


def test_a_file_that_is_refused_can_be_mended_by_a_choice(region, step):
    page = upload(step, "code,x,y\nA,609186,7797160\n")
    assert "State their EPSG code" in page.text
    assert (
        step(page.request["PATH_INFO"], map_longitude="x", map_latitude="y", epsg=31983).context["report"]["created"]
        == 1
    )


def test_a_file_that_is_no_table_is_refused(region, step):
    assert "damaged" in upload(step, "PK\x03\x04").text
