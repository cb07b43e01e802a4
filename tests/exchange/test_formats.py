"""Each format gives the rows that a person sees in it, or a refusal that says what is wrong."""

import gzip
import json
import tracemalloc
from datetime import UTC, date, datetime, time, timedelta

import pyproj
import pytest

from dispatch.errors import Refused
from tests.exchange.files import edited, ods, ods_cell, ods_row, read, records, shapefile, xls, xlsx, zipped
from tests.exchange.helpers import load

CSV = "code,lat,lon\nA,1.5,2.5\n"
ROWS = [["code", "lat", "lon"], ["A", "1.5", "2.5"]]
RECORD = {"code": "A", "lat": 1.5, "lon": 2.5}
POINT = {"type": "Point", "coordinates": [2.5, 1.5]}
LOCATED = {"code": "A", "geometry": "POINT (2.5 1.5)"}
LAYER = [({"code": "A"}, (2.5, 1.5))]
UNLISTED = pyproj.CRS("+proj=tmerc +lat_0=10 +lon_0=20.25 +x_0=700 +y_0=900 +datum=WGS84").to_wkt("WKT1_ESRI")


def short(value):
    return value if isinstance(value, str) and len(value) < 40 and value.isprintable() else ""


def coordinates(record):
    return [float(part) for part in record["geometry"].removeprefix("POINT (").removesuffix(")").split()]


def arcgis(attributes=None, geometry=None, **answer):
    feature = {"attributes": attributes or {"code": "A"}, "geometry": geometry or {"x": 2.5, "y": 1.5}}
    return json.dumps(answer | {"features": [feature]})


# JSON


@pytest.mark.parametrize(
    "document",
    [
        [RECORD],
        RECORD,
        {"data": [RECORD], "links": [{"rel": "self"}, {"rel": "first"}]},
        {"@odata.context": "x", "value": [RECORD]},
        {"total_count": 1, "results": [RECORD]},
        {"response": {"speed_cameras": [RECORD]}},
        {"success": True, "result": {"fields": [{"id": "_id"}, {"id": "code"}], "records": [{"_id": 1} | RECORD]}},
        {"fields": [{"id": name} for name in RECORD], "records": [list(RECORD.values())]},
    ],
)
def test_records_are_found_in_their_wrapping(document):
    assert records(json.dumps(document)) == [RECORD]
    assert not read(json.dumps(document)).notes


def test_json_lines_may_differ_in_their_keys():
    assert read('{"code": "A"}\r\n\r\n{"lat": 1.5, "code": 7}\n').rows == [["code", "lat"], ["A", ""], ["7", 1.5]]


@pytest.mark.parametrize(
    "record",
    [
        {"code": "A", "location": {"latitude": "1.5", "longitude": "2.5"}},
        {"code": "A", "the_geom": POINT},
        {"code": "A", "geo_point_2d": {"lon": 2.5, "lat": 1.5}},
        {"fields": {"code": "A", "geo_point_2d": [1.5, 2.5]}},
        {"type": "Feature", "properties": {"code": "A"}, "geometry": POINT},
        {"attributes": {"code": "A"}, "geometry": {"x": 2.5, "y": 1.5}},
        LOCATED,
    ],
)
def test_a_point_inside_a_record_becomes_its_geometry(record):
    assert records(json.dumps([record])) == [LOCATED]


def test_nested_objects_and_lists_are_flattened():
    record = {"camera": {"id": 7, "road": {"name": "N1"}}, "skills": ["radar", "lens"], "at": [2.5, 1.5]}
    assert records(json.dumps([record])) == [
        {"camera.id": "7", "camera.road.name": "N1", "skills": "radar, lens", "at": "[2.5, 1.5]"}
    ]


def test_a_property_called_geometry_makes_way_for_the_point():
    feature = {"type": "Feature", "properties": {"code": "A", "geometry": "gantry"}, "geometry": POINT}
    assert records(json.dumps(feature)) == [LOCATED | {"property_geometry": "gantry"}]


@pytest.mark.parametrize("first", ["[id]", "{id}", "[1]", '["a"]', "{}", "[", "{"])
def test_a_csv_may_begin_with_a_bracket(first):
    assert read(f"{first},lat,lon\nA,1,2\n").rows[0] == [first, "lat", "lon"]


@pytest.mark.parametrize(
    ("reference", "epsg"),
    [
        ({"wkid": 102100}, 3857),
        ({"wkid": 102671, "latestWkid": 3435}, 3435),
        ({"wkt": pyproj.CRS(31983).to_wkt("WKT1_ESRI")}, 31983),
        (None, None),
    ],
)
def test_arcgis_states_its_coordinate_system_for_the_answer_or_the_point(reference, epsg):
    assert read(arcgis(spatialReference=reference)).epsg == epsg
    assert read(arcgis(geometry={"x": 1, "y": 2, "spatialReference": reference})).epsg == epsg


def test_a_system_that_only_esri_lists_is_turned_into_degrees():
    content = arcgis(geometry={"x": 1, "y": 1}, spatialReference={"wkid": 102033})
    assert (coordinates(records(content)[0]), read(content).epsg) == (pytest.approx([-60, -32], abs=0.01), 4326)


def test_arcgis_dates_and_coded_values_are_read_as_its_fields_declare():
    fields = [
        {"name": "seen", "type": "esriFieldTypeDate"},
        {"name": "fixed", "type": "esriFieldTypeDate"},
        {"name": "state", "domain": {"type": "codedValue", "codedValues": [{"code": 2, "name": "Active"}]}},
    ]
    content = arcgis({"seen": 86_400_000, "fixed": None, "state": 2}, {"x": "NaN", "y": "NaN"}, fields=fields)
    assert read(content).rows[1] == [datetime(1970, 1, 2, tzinfo=UTC), "", "Active", ""]


@pytest.mark.parametrize(
    "content",
    [
        arcgis(exceededTransferLimit=True),
        json.dumps({"type": "FeatureCollection", "features": [], "properties": {"exceededTransferLimit": True}}),
        json.dumps({"result": {"records": [RECORD], "total": 300}}),
        json.dumps({"osm3s": {}, "elements": [], "remark": "runtime error"}),
    ],
    ids=short,
)
def test_one_page_of_an_answer_is_noted_as_such(content):
    assert "only a part" in read(content).notes[0]


def test_overpass_gives_a_row_for_each_tagged_element():
    elements = [
        {"type": "node", "id": 1, "lat": 1.5, "lon": 2.5, "tags": {"ref": "A"}},
        {"type": "way", "id": 1, "center": {"lat": 3, "lon": 4}, "tags": {"ref": "B"}},
        {"type": "relation", "id": 2, "tags": {"ref": "C"}},
        {"type": "node", "id": 3, "lat": 5, "lon": 6},
    ]
    assert read(json.dumps({"elements": elements})).rows == [
        ["feature_id", "ref", "geometry"],
        ["node/1", "A", "POINT (2.5 1.5)"],
        ["way/1", "B", "POINT (4 3)"],
        ["relation/2", "C", "relation"],
    ]


# Zips and shapefiles


def test_a_shapefile_is_found_in_a_folder_in_any_case_among_clutter():
    members = {name.upper(): part for name, part in shapefile(LAYER, "gis/cameras").items()}
    content = zipped(members | {"__MACOSX/gis/._cameras.shp": "junk", "gis/": "", "manual.pdf": "%PDF"})
    assert (records(content), read(content).notes) == ([LOCATED], [])


@pytest.mark.parametrize("without", ["", "cameras.shx"])
def test_a_deleted_record_takes_its_shape_with_it(without):
    day = date(2026, 3, 4)
    members = shapefile([({"code": c, "since": day}, at) for c, at in [("X", (9, 9)), ("A", (2.5, 1.5)), ("B", None)]])
    members["cameras.dbf"] = members["cameras.dbf"].replace(b" X ", b"*X ")
    members.pop(without, None)
    assert read(zipped(members)).rows[1:] == [["A", day, "POINT (2.5 1.5)"], ["B", day, ""]]


@pytest.mark.parametrize("epsg", [4326, 31983, 27700, 3857])
def test_a_prj_in_esris_spelling_gives_its_epsg_code(epsg):
    assert read(zipped(shapefile(LAYER, prj=pyproj.CRS(epsg).to_wkt("WKT1_ESRI")))).epsg == epsg


def test_a_prj_with_no_code_is_turned_into_degrees_unless_a_code_is_stated():
    content = zipped(shapefile([({"code": "A"}, (700, 900))], prj=UNLISTED))
    assert (coordinates(records(content)[0]), read(content).epsg) == (pytest.approx([20.25, 10]), 4326)
    assert coordinates(records(content, epsg=3857)[0]) == [700, 900]


def test_a_prj_that_means_nothing_is_noted():
    assert "coordinate system is not known" in read(zipped(shapefile(LAYER, prj="local grid"))).notes[0]


@pytest.mark.parametrize(
    ("encoding", "cpg", "name"),
    [
        ("cp1251", "ANSI 1251", "Мост"),
        ("iso8859-2", "88592", "Łódź"),
        ("utf-8", "65001", "Łódź"),
        ("utf-8", "", "Łódź"),
        ("cp1252", "", "São João"),
    ],
)
def test_a_shapefiles_text_is_in_the_encoding_of_its_cpg_or_the_likeliest(encoding, cpg, name):
    assert records(zipped(shapefile([({"name": name}, (1, 2))], encoding=encoding, cpg=cpg)))[0]["name"] == name


def test_the_most_familiar_file_of_a_zip_is_read_unless_one_is_named():
    content = zipped({"readme.txt": "Our cameras", "data/roads.csv": "name,km\nN1,5", "data/cameras.csv": CSV})
    assert (read(content).rows, read(content).notes) == (ROWS, ["Only the file data/cameras.csv was read."])
    for wanted in ("roads", "ROADS.csv", "data/roads.csv"):
        assert (read(content, sheet=wanted).rows[1], read(content, sheet=wanted).notes) == (["N1", "5"], [])
    with pytest.raises(Refused, match=r"no file bridges\. The zip has: readme\.txt"):
        read(content, sheet="bridges")


def test_a_sheet_is_named_in_a_zipped_workbook():
    assert read(zipped({"readme.txt": "Hello", "book.xlsx": xlsx([["other"]], ROWS)}), sheet="S0").rows == [["other"]]


def test_workbooks_in_one_zip_share_the_limit_on_unpacking(monkeypatch):
    monkeypatch.setattr("dispatch.exchange.sheets.bundle.MOST_UNPACKED_BYTES", 40_000)
    notes = read(zipped({f"{number}.xlsx": xlsx(ROWS) for number in range(3)})).notes
    assert "2.xlsx: The file unpacks to over" in notes[-1]


def without(ending):
    return {name: part for name, part in shapefile(LAYER).items() if not name.endswith(ending)}


def with_password():
    content = bytearray(zipped({"cameras.csv": CSV}))
    content[content.index(b"PK\x01\x02") + 8] |= 1
    return bytes(content)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("[1, 2]", "is JSON, but not a list of records"),
        ('{"status": "ok"}', "is JSON, but not a list of records"),
        ("[" * 100_000, "is JSON, but not a list of records"),
        ('[{"code": "A"}, {"co', "not valid JSON"),
        ('{"code": "A"}\n{"code": }', "not valid JSON.*line 2"),
        ('{"error": {"code": 499, "message": "Token Required", "details": []}}', "ArcGIS: Token Required"),
        (zipped(without(".dbf") | {"readme.txt": "Hello"}), "has no cameras.dbf"),
        (zipped(without(".shp")), "has no cameras.shp"),
        (zipped(without(".dbf") | {"cameras.dbf": "junk"}), "shapefile is damaged"),
        (shapefile(LAYER)["cameras.shp"], "Zip its .shp"),
        (shapefile(LAYER)["cameras.dbf"], "Zip its .shp"),
        (zipped({"photo.jpg": "x"}), "zip holds no CSV"),
        (zipped({}), "zip holds no CSV"),
        (zipped({"inner.zip": zipped({"cameras.csv": CSV})}), "inside another"),
        (gzip.compress(gzip.compress(CSV.encode())), "inside another"),
        (gzip.compress(CSV.encode())[:-9], "damaged or cut short"),
        (gzip.compress(bytes(50_000_001), 1), "unpacks to over 50 MB"),
        (with_password(), "has a password"),
        (ods(manifest="<encryption-data/>"), "has a password"),
        (zipped({"content.xml": "<letter/>"}), "not a file that can be read"),
        (edited(xlsx(ROWS), b"</sheetData>", b""), "workbook is damaged"),
        (edited(xlsx(ROWS), b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet'), "workbook is damaged"),
        (xls(ROWS)[:700], "workbook is damaged"),
        (xls(ROWS).replace(b"\x42\x00\x02\x00\xb0\x04", b"\x42\x00\x00\x00\xb0\x04"), "workbook is damaged"),
    ],
    ids=short,
)
def test_a_refusal_says_what_the_file_is(content, words):
    with pytest.raises(Refused, match=words):
        read(content)


# Workbooks


def test_xlsx_cells_keep_their_kinds():
    noon = datetime.fromisoformat("2026-03-04 12:00")
    row = [7, 1.5, "#N/A", noon.replace(hour=0), noon, time(8, 30), timedelta(hours=30), "", "x"]
    (cells,) = read(xlsx([[*row, True, " a ", "=1+1"]])).rows
    assert [(type(cell), cell) for cell in cells] == [(type(cell), cell) for cell in [*row, "True", "a"]]


def test_a_hidden_worksheet_is_passed_over():
    assert read(xlsx(ROWS, [["shown"]], hidden=[0])).rows == [["shown"]]


@pytest.mark.parametrize(
    ("attributes", "inside", "value"),
    [
        ('office:date-value="2026-03-04"', "", date(2026, 3, 4)),
        ('office:date-value="2026-03-04T05:06:07"', "", datetime.fromisoformat("2026-03-04 05:06:07")),
        ('office:time-value="PT08H30M00S"', "", time(8, 30)),
        ('office:time-value="PT30H00M00S"', "", timedelta(hours=30)),
        ('office:boolean-value="false"', "", "False"),
        ("", '<text:p>a<text:s text:c="2"/><text:span>b</text:span></text:p><text:p>c</text:p>', "a  b\nc"),
        ("", "<office:annotation><text:p>check</text:p></office:annotation><text:p>a</text:p>", "a"),
    ],
    ids=short,
)
def test_ods_cells_keep_their_kinds(attributes, inside, value):
    assert read(ods(ods_row([f"<table:table-cell {attributes}>{inside}</table:table-cell>"]))).rows == [[value]]


CREWS = [
    ["Crews"],
    ["name", "code", "shift"],
    ["", "", "start", "end"],
    ["Van 1", "A", "6h", "14h"],
    ["Van 2"],
    ["Van 3"],
]


@pytest.mark.parametrize("workbook", [xlsx, xls])
def test_a_value_merged_down_holds_for_its_rows_but_titles_and_headers_stay(workbook):
    rows = read(workbook(CREWS, merged=["A1:D1", "A2:A3", "B2:B3", "C2:D2", "C4:C5"])).rows
    assert rows == [*CREWS[:4], ["Van 2", "", "6h"], ["Van 3"]]


def test_a_value_merged_down_holds_for_its_rows_in_ods():
    covered = "<table:covered-table-cell/>"
    rows = [["code", "name"], [ods_cell("A", down=2), "north"], [covered, "south"], ["", "east"]]
    assert read(ods(*map(ods_row, rows))).rows[1:] == [["A", "north"], ["A", "south"], ["", "east"]]


def test_a_merge_to_the_edge_of_the_sheet_adds_no_rows():
    content = edited(xlsx([*ROWS, [], ["B"]], merged=["C2:C3"]), b"C2:C3", b"C2:XFD1048576")
    assert read(content).rows == [*ROWS, [], ["B", "", "2.5"]]


# Size


def test_the_empty_space_that_libreoffice_leaves_is_no_burden():
    rows = [ods_row([*row, ods_cell(repeats=16_381)]) for row in ROWS]
    assert read(ods(*rows, ods_row([ods_cell(repeats=16_384)], repeats=1_048_574))).rows == ROWS


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (ods(ods_row(["a"]), ods_row([ods_cell(repeats=999)], 50_000), ods_row([ods_cell(repeats=999), "z"])), "far"),
        (ods(ods_row([""], repeats=10**12), ods_row(["z"])), "far from the rest"),
        (ods(*[ods_row([""], repeats=999) + ods_row(["z"])] * 999), "far from the rest"),
        (ods(ods_row([ods_cell(repeats=10**12), "z"])), "over 3,200 columns"),
        (ods(ods_row([ods_cell("z", repeats=10**12)])), "over 3,200 columns"),
        (ods(ods_row([ods_cell("z", repeats=999)], repeats=99_999)), "10,000,000 cells"),
        (xlsx(ROWS, cells={"A1048576": "z"}), "far from the rest"),
        (xlsx(ROWS, cells={"XFD1048576": "z"}), "over 3,200 columns"),
        (xls(ROWS, cells={(65_535, 255): "z"}), "far from the rest"),
        (",".join(["code"] * 16_000), "over 3,200 columns"),
        (",".join(["code"] * 3_000) + "\nA" * 20_000, "10,000,000 cells"),
    ],
    ids=short,
)
def test_a_small_file_that_stands_for_a_huge_one_is_refused_in_little_memory(content, words):
    tracemalloc.start()
    try:
        with pytest.raises(Refused, match=words):
            read(content)
        assert tracemalloc.get_traced_memory()[1] < 40_000_000
    finally:
        tracemalloc.stop()


def test_a_travel_matrix_of_2100_places_is_not_too_wide():
    assert len(read(";".join(map(str, range(2101))) + "\n").rows[0]) == 2101


@pytest.mark.parametrize("cell", ["x" * 140_000, "x, y\n" * 30_000 + "z"], ids=["one line", "many lines"])
def test_a_very_long_cell_is_read(cell):
    assert read(f'code,name\nA,"{cell}"\nB,b\n').rows[1:] == [["A", cell], ["B", "b"]]


@pytest.mark.parametrize("last", ["Z,z", 'Z,"z"'])
def test_a_quotation_mark_left_open_in_a_long_file_is_reported_with_its_line(last):
    with pytest.raises(Refused, match="line 3 is never closed"):
        read('code,name\nA,a\nB,"b\n' + "C,c\n" * 50_000 + last)


# Characters that cannot be stored

NAMED = [["code", "name", "lat", "lon"], ["A", "a@", 1, 2], ["B", "b", 1.1, 2]]
NAMED_CSV = "code,name,lat,lon\nA,a@,1,2\nB,b,1.1,2\n"
NAMED_JSON = json.dumps([dict(zip(NAMED[0], row, strict=True)) for row in NAMED[1:]])
MARK = "<Placemark><name>{}</name><Point><coordinates>2,{}</coordinates></Point></Placemark>"
NAMED_KML = f"<kml>{MARK.format('a@', 1)}{MARK.format('b', 1.1)}</kml>"


@pytest.mark.parametrize(
    "content",
    [
        NAMED_CSV.replace("@", "\0" * 40),
        NAMED_CSV.replace("@", "\ud83d").encode("utf-16", "surrogatepass"),
        NAMED_CSV.replace("@", "\ud83d").encode("utf-8", "surrogatepass"),
        "code,lat,lon,name\nB,1.1,2,b\nA,1,2,a😀".encode("utf-16")[:-2],
        "code,lat,lon,name\nB,1.1,2,b\nA,1,2,a😀".encode("utf-16")[:-1],
        *(NAMED_JSON.replace("@", bad) for bad in ("\\ud83d", "\\u0000", "\0")),
        *(NAMED_KML.replace("@", bad) for bad in ("&#xD83D;", "\0")),
        *(edited(xlsx(NAMED), b"a@", b"a" + bad) for bad in (b"_xD83D_", b"_x0000_", b"&#55357;", b"\0")),
        edited(ods(*map(ods_row, NAMED)), b"a@", b"a&#0;"),
        xls(NAMED).replace(b"a@", b"a\0"),
    ],
    ids=short,
)
def test_a_character_that_cannot_be_stored_fails_only_its_row(region, content):
    report = load(region, "cameras", content, skip_bad=True)
    assert (report["created"], len(report["rejected"])) == (1, 1)
    assert "cannot be printed" in str(report["rejected"])


def test_the_escaped_halves_of_an_emoji_are_joined():
    assert read(xlsx([["_xD83D__xDE00_"]])).rows == [["😀"]]


def test_a_sheets_name_is_made_printable():
    content = edited(xlsx([["other"]], ROWS), b'"S1"', b'"S_xD83D__x0000_"')
    assert read(content).notes == ["Only the sheet S�� was read."]
    assert read(content, sheet="S��").rows == ROWS
