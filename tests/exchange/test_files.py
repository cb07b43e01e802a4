"""Files as people save them give the same result as clean ones."""

import gzip
import json

import pytest

from dispatch.errors import Refused
from dispatch.exchange.sheets import sheet
from tests.exchange.files import ods, ods_row, shapefile, xls, xlsx, zipped
from tests.exchange.helpers import cameras, load

ROWS = [
    ["code", "name", "latitude", "longitude", "daily_traffic"],
    ["007", "Av. São João", -23.5, -46.625, 12000],
    ["B2", "Praça Sé", -23.55, -46.6, 900],
]
EXPECTED = [tuple(row) for row in ROWS[1:]]
CLEAN = "".join(",".join(map(str, row)) + "\n" for row in ROWS)
HEADER, BODY = CLEAN.split("\n", 1)


def geojson():
    features = [
        {
            "type": "Feature",
            "properties": {"code": c, "name": n, "vmd": t},
            "geometry": {"type": "Point", "coordinates": [x, y]},
        }
        for c, n, y, x, t in EXPECTED
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def kml():
    marks = "".join(
        f'<Placemark><name>{n}</name><ExtendedData><Data name="code"><value>{c}</value></Data>'
        f'<Data name="aadt"><value>{t}</value></Data>'
        f"</ExtendedData><Point><coordinates>{x},{y},0</coordinates></Point></Placemark>"
        for c, n, y, x, t in EXPECTED
    )
    return (
        f'<?xml version="1.0" encoding="ISO-8859-1"?><kml xmlns="http://earth.google.com/kml/2.0">{marks}</kml>'.encode(
            "latin-1"
        )
    )


SAVED = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman")
    },
    "semicolons and decimal commas": CLEAN.replace(",", ";")
    .replace(".5", ",5")
    .replace(".6", ",6")
    .replace("12000", "12.000"),
    "tabs": CLEAN.replace(",", "\t"),
    "sep line": "sep=|\r\n" + CLEAN.replace(",", "|"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "titles and blanks": f"Camera register,,,,\nPrinted 2026-12-01\n\n{HEADER}\n,,,,\n{BODY}\n\n",
    "second header": f"{HEADER}\n,,degrees,degrees,vehicles\n{BODY}",
    "units under one column, and a total": f"{HEADER}\n,,,,(vehicles)\n{BODY}Total,,,,12900\n",
    "repeated header": CLEAN.replace("B2", f"{HEADER}\nB2"),
    "spaces and kept zeros": CLEAN.replace(",", " , ").replace("007", '="007"'),
    "Portuguese": f"CÓDIGO,Endereço,Lat,Long,Tráfego diário\n{BODY}",
    "Spanish": f"Código de cámara,Dirección,Latitud,Longitud,IMD\n{BODY}",
    "French": f"Identifiant,Nom,Latitude (°),Longitude (°),Trafic journalier\n{BODY}",
    "xlsx": xlsx([["Read me"]], [["Title"], [], *ROWS]),
    "xlsx with zeros from the format": xlsx([ROWS[0], [7, *ROWS[1][1:]], ROWS[2]], formats={"A2": "000"}),
    "xls": xls(ROWS),
    "ods": ods(*map(ods_row, ROWS)),
    "geojson": geojson(),
    "kml": kml(),
    "kmz": zipped({"doc.kml": kml()}),
    "json": json.dumps([dict(zip(ROWS[0], row, strict=True)) for row in EXPECTED]),
    "zipped csv": zipped({"export/cameras.csv": CLEAN}),
    "gzipped csv": gzip.compress(CLEAN.encode()),
    "zipped workbook": zipped({"cameras.xlsx": xlsx(ROWS)}),
    "zipped kmz": zipped({"cameras.kmz": zipped({"doc.kml": kml()})}),
    "shapefile": zipped(shapefile([({"code": c, "name": n, "aadt": t}, (x, y)) for c, n, y, x, t in EXPECTED])),
    "a title in brackets": f"[Camera register]\n{CLEAN}",
}


@pytest.mark.parametrize("how", SAVED)
def test_the_same_cameras_come_out(region, how):
    load(region, "cameras", SAVED[how])
    assert cameras(region) == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp932", "東京都新宿区の速度カメラ、第一交差点"),
        ("gbk", "北京市朝阳区建国路测速摄像头"),
        ("big5", "臺北市信義區測速照相機設置地點"),
        ("cp949", "서울특별시 강남구 과속 단속 카메라"),
        ("cp1251", "Ленинградский проспект, камера контроля скорости"),
    ],
)
def test_other_alphabets_are_read_and_the_guess_is_reported(region, encoding, name):
    report = load(region, "cameras", f'code,name,lat,lon\nA,"{name}",35,139\n'.encode(encoding))
    assert cameras(region, "name") == [(name,)]
    assert "not UTF-8" in report["notes"][0]


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (b"", {}, "empty"),
        (bytes(range(256)) * 9, {}, "not a file that can be read"),
        (b"PK\x03\x04 broken", {}, "damaged"),
        (CLEAN.replace("Av.", '"Av.'), {}, "line 2 is never closed"),
        ("code,name\nA,B\n", {}, "latitude"),
        ("{}", {}, "GeoJSON"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', {}, "not valid KML"),
        (CLEAN, {"mapping": {"code": ["nope"]}}, "no column “nope”"),
        (CLEAN, {"mapping": {"colour": ["name"]}}, "no field “colour”"),
        (CLEAN.encode("cp1252"), {"encoding": "utf-8"}, "Line 2"),
        (CLEAN.encode() + b"C,\xe7,1,1,1", {}, "Line 4 is not valid utf-8"),
        ("code,x,y\nA,609186,7797160\n", {}, "EPSG"),
        (ods(ods_row(ROWS[0], repeats=9_000_000)), {}, "over 250,000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_file_that_cannot_be_read_is_refused_clearly(region, content, options, words):
    with pytest.raises(Refused, match=words):
        load(region, "cameras", content, **options)


def test_each_limit_is_stated_in_its_refusal(region, monkeypatch):
    with pytest.raises(Refused, match="over 50 MB"):
        load(region, "cameras", bytes(sheet.MOST_BYTES + 1))
    monkeypatch.setattr("dispatch.exchange.sheets.archive.MOST_UNPACKED_BYTES", 10**6)
    with pytest.raises(Refused, match="unpacks to over 1 MB"):
        load(region, "cameras", zipped({"xl/worksheets/sheet1.xml": bytes(2 * 10**6)}))
    monkeypatch.setattr(sheet, "MOST_ROWS", 10)
    with pytest.raises(Refused, match="over 10 rows"):
        load(region, "cameras", CLEAN + BODY * 30)
