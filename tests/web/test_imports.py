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


def upload(step, content=FILE, kind="cameras"):
    return step("/r/rio/import/", kind=kind, file=SimpleUploadedFile("a.csv", content.encode()))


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


def as_shown(page):
    form = page.context["form"]
    return {field.name: field.value() for field in form if field.value() not in (None, "", [])}


def test_a_status_is_explained_once_and_the_import_is_undone(region, step):
    make.camera(region, "A")
    page = upload(step, content := "camera,date,status\nA,2026-12-14,Fase 3\n", "faults")
    url = page.request["PATH_INFO"]
    assert "What do these mean?" in page.text
    step(url, action="import", **as_shown(page) | {"means_0": "open"})
    assert "What do these mean?" not in upload(step, content.replace("14", "13"), "faults").text
    assert region.faults.open().count() == 1
    assert "has been undone" in step(f"{url}undo").text
    assert not region.faults.exists()


def test_lanes_are_merged_in_one_click(region, step):
    page = upload(step, "code,lat,lon\nA1,-23.5,-46.6\nA2,-23.5,-46.6\n")
    assert "a row for each lane" in page.text
    page = step(url := page.request["PATH_INFO"], action="merge-lanes", **as_shown(page))
    step(url, action="import", **as_shown(page))
    assert region.cameras.get().other_codes == "A2"


@pytest.mark.parametrize(
    "content",
    [
        "code,name,lat,lon\nA,\x00,-23.5,-46.6\n",
        '[{"name": "\\ud83d", "\\u0000": "\\u0000", "lat": -23.5, "lon": -46}]',
    ],
)
def test_a_character_that_no_database_takes_is_named_by_its_row(region, step, content):
    (rejected,) = upload(step, content).context["report"]["rejected"]
    assert "holds a character that cannot be printed" in rejected["reason"]


def test_choices_that_release_one_remembered_give_the_same_result(region, step):
    fields = ("code", "name", "latitude", "longitude", "position", "daily_traffic", "loss_per_hour", "active")
    mapping = {field: [] for field in fields} | {"code": ["_id"], "latitude": ["y"], "longitude": ["x"]}
    headers, options = ["_id", "status", "y", "x"], {"mapping": mapping, "within": 100.0, "merge_lanes": None}
    old = region.uploads.create(kind="cameras", headers=headers, options=options, imported_at=make.at("05:00"))
    assert upload(step, "_id,status,y,x\n1,Inactive,-23.5,-46.6\n").context["report"]["first_rows"][1] == [
        "2", "1", "-23.5", "-46.6", "Yes",
    ]  # fmt: skip
    assert step(f"/r/rio/import/{old.pk}/undo").status_code == 200


def test_a_dispatcher_imports_faults_and_nothing_else(region, client, login):
    login("dispatcher")
    for kind in ("faults", "cameras"):
        client.post("/r/rio/import/", {"kind": kind, "file": SimpleUploadedFile("a.csv", b"camera\nA")})
        client.post("/api/v1/imports/", {"kind": kind, "file": SimpleUploadedFile("a.csv", b"camera\nA")})
    assert [each.kind for each in region.uploads.all()] == ["faults"] * 2
    assert client.get(f"/r/rio/import/{region.uploads.first().pk}/").status_code == 200


def test_the_api_previews_confirms_and_undoes(region, client, login):
    login("dispatcher")
    make.camera(region, "A")
    sent = client.post("/api/v1/imports/", {"kind": "faults", "file": SimpleUploadedFile("a", b"camera,status\nA,X9")})
    url, states = sent.headers["Location"], [sent.json()["state"]]
    for step, choices in (("preview", {}), ("confirm", {}), ("confirm", {"meanings": {"open": ["X9"]}}), ("undo", {})):
        client.post(f"{url}{step}/", choices, content_type="application/json")
        make.work()
        states.append((client.get(url).json()["state"], region.faults.count()))
    assert states == ["working", ("previewed", 0), ("previewed", 0), ("imported", 1), ("undone", 0)]
