"""GIS files and coordinate systems, in and out."""

import io
import json
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing

import numpy as np
import pyarrow
import pyogrio
import pytest
import shapely
from pyarrow import parquet
from pyproj import CRS, Transformer
from pytest import approx

from fairclust import InputError, Instance, Source, audit, convert, export, load, plot, sample, serve, solve
from fairclust.base import HOME
from fairclust.figures.by_space import projection_for
from fairclust.figures.scene import plan_scene
from fairclust.figures.svg import to_svg

NAMES, PEOPLE = ["Éas", "007", "Łąka", "=D", "E & F"], [50, 20, 30, 90, 10]
WARDS = np.array(
    [
        shapely.box(x, y, x + 0.01, y + 0.01)
        for x, y in [(-0.2, 50.8), (-0.19, 50.8), (-0.15, 50.83), (-0.1, 50.85), (-0.17, 50.86)]
    ]
)
FORMATS = ["zip", "shp", "gpkg", "parquet", "geojson", "csv", "kml", "kmz"]


def projected(shapes, crs):
    move = Transformer.from_crs(4326, crs, always_xy=True).transform
    return shapely.transform(shapes, lambda points: np.column_stack(move(*points.T)))


def write(path, shapes=WARDS, crs=4326, layer=None, **columns):
    """The wards in the format that the path ends in, written by other programs than ours."""
    columns, shapes = columns or {"name": NAMES, "population": PEOPLE}, projected(shapes, crs)
    if path.suffix in (".zip", ".kmz"):
        inner = write(path.with_suffix(".shp" if path.suffix == ".zip" else ".kml"), WARDS, crs, **columns)
        with zipfile.ZipFile(path, "w") as archive:
            for file in (
                [inner] if path.suffix == ".kmz" else map(inner.with_suffix, (".shp", ".shx", ".dbf", ".prj", ".cpg"))
            ):
                archive.write(file, f"folder/{file.name}")
    elif path.suffix == ".parquet":
        geo = {
            "primary_column": "geometry",
            "columns": {"geometry": {"encoding": "WKB", "crs": CRS(crs).to_json_dict()}},
        }
        table = pyarrow.table(columns | {"geometry": shapely.to_wkb(shapes)})
        parquet.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), path)
    elif path.suffix == ".csv":
        rows = zip(*columns.values(), (f'"SRID={crs};{shape.wkt}"' for shape in shapes), strict=True)
        path.write_text("\n".join(",".join(map(str, row)) for row in [(*columns, "geometry"), *rows]), encoding="utf-8")
    else:
        values = [np.array(column, dtype=object if isinstance(column[0], str) else None) for column in columns.values()]
        look = {"geometry_type": shapes[0].geom_type, "crs": f"EPSG:{crs}", "layer": layer}
        look |= {"driver": "LIBKML"} if path.suffix == ".kml" else {}
        pyogrio.raw.write(str(path), shapely.to_wkb(shapes), values, list(columns), **look)
    return path


def answer(instance):
    plan = solve(instance, "fairest")
    return (
        instance.site_names(instance.space.encode(plan.centers, "centers")),
        audit(instance, plan.centers).least_beta,
        serve(instance, plan.centers).mean,
    )


@pytest.mark.parametrize("crs", [4326, 27700, 3857])
@pytest.mark.parametrize("ending", FORMATS)
def test_one_set_of_areas_gives_one_answer(tmp_path, ending, crs):
    centroids = shapely.get_coordinates(shapely.centroid(WARDS))
    fields = {
        "space": "points",
        "metric": "geographic",
        "k": 2,
        "agents": centroids,
        "weights": PEOPLE,
        "labels": NAMES,
    }
    names, beta, mean = answer(Instance.from_dict(fields))
    wards = load(write(tmp_path / f"wards.{ending}", crs=crs), k=2, sites="agents")
    assert (list(wards.labels), wards.weights.tolist()) == (NAMES, PEOPLE)
    is_flat = crs == 27700 and not ending.startswith("km")  # KML is always in degrees; Web Mercator is too distorted
    assert wards.distance_unit == ("m" if is_flat else "km")
    rel = 4e-3 if is_flat else 1e-6  # the grid is on an ellipsoid, and great circles on a sphere
    assert answer(convert(wards, "km")) == (names, approx(beta, rel=rel), approx(mean, rel=rel))
    assert convert(wards, "km").located(convert(wards, "km").agents, "agents") == approx(centroids, abs=1e-6)
    again = Instance.from_dict(json.loads(json.dumps(wards.to_dict())))
    assert again.to_dict() == wards.to_dict() and len(again.layout["shapes"].polygons) == 5


@pytest.mark.parametrize(("ours", "theirs"), [(4326, 27700), (27700, 4326), (27700, 32630), (3857, 27700)])
def test_files_in_different_systems_are_brought_together(tmp_path, ours, theirs):
    sites = write(
        tmp_path / "sites.gpkg", shapely.centroid(WARDS[[0, 3]]), theirs, name=["P", "Q"], existing=["yes", "no"]
    )
    wards = load(write(tmp_path / "wards.zip", crs=ours), k=1, sites=sites)
    metres = serve(wards := convert(wards, "m"), wards.space.decode(wards.sites)).distances
    assert metres[[0, 3]] == approx(0, abs=0.1) and metres[1] == approx(704, abs=3) and len(wards.existing) == 1


def test_a_plain_table_is_given_its_system_and_never_a_guess(tmp_path):
    ((east, north),) = shapely.get_coordinates(projected(shapely.Point(-0.2, 50.8), 27700))
    people, sites = (
        Source("people.csv", f"easting,northing\n{east},{north}\n{east + 900},{north}".encode()),
        Source("sites.csv", b"lon,lat\n-0.2,50.8\n"),
    )
    with pytest.raises(InputError, match=r"different coordinate systems.*`crs`"):
        load(people, k=1, sites=sites)
    assert not load(people, k=1).is_on_a_map
    named = load(people, k=1, sites=sites, crs="EPSG:27700")
    assert named.unit == "m" and serve(named, named.sites).distances == approx([0, 900], abs=0.01)
    with pytest.raises(InputError, match="no known coordinate system"):
        load(people, k=1, crs="EPSG:99999")


def test_a_gis_file_in_every_role(tmp_path):
    table = Source(
        "minutes.csv",
        ("area,Site P,Site Q\n" + "".join(f"{name},{row},4\n" for row, name in enumerate(NAMES))).encode(),
    )
    sites = write(tmp_path / "sites.kml", shapely.centroid(WARDS[:2]), name=["Site P", "Site Q"])
    groups = write(tmp_path / "groups.parquet", name=NAMES, band=[1, 1, 2, 2, 2])
    town = load(table, k=1, demand=write(tmp_path / "wards.zip", crs=27700), sites=sites, groups=groups)
    assert town.is_on_a_map and town.n == 200 and town.groups == {"band": (1, 1, 2, 2, 2)} and "shapes" in town.layout
    lines = np.array([shapely.LineString([(0, 0), (1, 1)])] * 2)
    edges = write(tmp_path / "edges.gpkg", lines, source=["a", "b"], target=["b", "c"], length=[2, 3])
    assert serve(load(edges, k=1), ["a"]).distances.tolist() == [0, 2, 5]


def test_the_layer_is_asked_for_only_among_several(tmp_path):
    path = write(write(tmp_path / "city.gpkg", layer="wards"), WARDS[:2], layer="parks", name=["a", "b"])
    with pytest.raises(InputError, match=r"Which layer.*layer='wards'.*layer='parks'"):
        load(path, k=1)
    assert load(path, k=1, layer="wards").n == 200


def test_a_file_cannot_name_another(tmp_path):
    (tmp_path / "other.csv").write_text("name,x,y\nsecret,1,2\n")
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{tmp_path}/other.csv</SrcDataSource></OGRVRTLayer>'
    redirect = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
    other = write(tmp_path / "other.kml")
    place = "<Placemark><name>A</name><Point><coordinates>1,2</coordinates></Point></Placemark>"
    link = f"<NetworkLink><Link><href>{other}</href></Link></NetworkLink>"
    assert load(
        Source("a.kml", f"<kml><!-- {redirect} -->{redirect}<Document>{link}{place}</Document></kml>".encode()), k=1
    ).labels == ("A",)

    with zipfile.ZipFile(disguised := io.BytesIO(), "w") as archive:
        for ending in ("shp", "shx", "dbf"):
            archive.writestr(f"a.{ending}", redirect)
    with closing(sqlite3.connect(write(tmp_path / "grid.gpkg", crs=27700))) as database, database:
        database.execute(
            "update gpkg_spatial_ref_sys set definition = ?", [f'PROJCS["a",EXTENSION["PROJ4","+init={other}:1"]]']
        )
    for source, cause in (
        (redirect.encode(), "."),
        (disguised.getvalue(), "is no shapefile"),
        ((tmp_path / "grid.gpkg").read_bytes(), "needs a further file"),
    ):
        with pytest.raises(InputError, match=cause) as refusal:
            load(Source("upload", source), k=1)
        assert "secret" not in str(refusal.value)


@pytest.mark.parametrize("ending", ["zip", "gpkg", "parquet", "kml"])
def test_limits_and_damage(tmp_path, ending, monkeypatch):
    data = write(tmp_path / f"wards.{ending}").read_bytes()
    with pytest.raises(InputError, match="wards: "):
        load(Source("wards", data[: len(data) // 2]), k=1)
    for limit in ["MAX_ROWS", *["MAX_UNPACKED_BYTES"] * (ending in ("zip", "parquet"))]:
        with monkeypatch.context() as patch, pytest.raises(InputError, match="which is the limit"):
            patch.setattr(f"fairclust.files.sheets.source.{limit}", 3)
            load(Source("wards", data), k=1)


def test_a_plan_as_a_geopackage(tmp_path):
    wards = load(write(tmp_path / "wards.zip", crs=27700), k=2, sites="agents")
    centers = wards.agents[[1, 4]]
    export(wards, centers, path := tmp_path / "plan.gpkg")
    assert [name for name, _ in pyogrio.list_layers(path)] == ["assignments", "centers", "coalition", "blocking_site"]
    about, _, shapes, values = pyogrio.raw.read(path, layer="coalition")
    members, coalition = dict(zip(about["fields"], values, strict=True)), audit(wards, centers).coalition
    assert members["people"] @ members["distance_before"] == approx(coalition.total_before)
    assert shapely.hausdorff_distance(shapely.from_wkb(shapes), WARDS[coalition.members]).max() < 1e-4
    assert load(path, k=2, layer="assignments").labels == wards.labels


def test_the_swiss_sample_is_on_its_own_land():
    towns = sample("swiss-towns")
    projection = projection_for(towns)
    scene = plan_scene(projection, solve(towns), None)
    rings = [shapely.Polygon(ring) for ring in scene.base.under[1].lines()]

    def is_land(*degrees):
        return sum(ring.contains(shapely.Point(projection.sites(np.array([degrees]))[0])) for ring in rings) % 2

    assert is_land(7.45, 46.95) and not is_land(6.6, 46.45)  # Bern, and Lake Geneva
    assert "Natural Earth" in to_svg(scene) and any(trace.fill for trace in plot(towns, solve(towns)).data)


def test_no_gis_library_is_loaded_until_it_is_needed():
    code = "import fairclust, sys; fairclust.load(fairclust.Source('a.csv', b'lon,lat\\n1,2'), k=1)\n"
    code += "assert not {'shapely', 'pyproj', 'pyogrio', 'osmium'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=HOME, check=True)


@pytest.mark.parametrize("crs", [4326, 3460])
def test_areas_at_the_date_line_keep_their_shape(tmp_path, crs):
    wests = [179.8, 179.9, -180, -179.9] if crs == 4326 else [179.75, 179.85, 179.95, 180.05]
    squares = np.array([shapely.box(west, -17, west + 0.1, -16.9) for west in wests])
    islands = load(write(tmp_path / "islands.gpkg", squares, crs, name=list("abcd")), k=1)
    export(islands, islands.agents[:1], tmp_path / "plan.gpkg")
    assert shapely.area(shapely.from_wkb(pyogrio.raw.read(tmp_path / "plan.gpkg", layer=0)[2])) == approx(
        0.01, rel=1e-3
    )


def test_a_facility_in_another_system_is_the_site_that_it_stands_on(tmp_path):
    spots = shapely.centroid(WARDS)
    sites, today = (
        write(tmp_path / "sites.gpkg", spots, 27700, name=NAMES),
        write(tmp_path / "today.kml", spots[:2], name=NAMES[:2]),
    )
    wards = load(write(tmp_path / "wards.zip"), k=2, sites=sites, existing=today)
    assert wards.existing.tolist() == wards.sites[:2].tolist() and "Placed 5 areas at the centroid" in wards.description


@pytest.mark.parametrize("word", ["NaN", "Infinity"])
def test_a_coordinate_that_is_no_number_is_named(word, tmp_path):
    features = [{"type": "Feature", "geometry": {"type": "Point", "coordinates": [x, 47]}} for x in (8, float(word))]
    (path := tmp_path / "sites.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    with pytest.raises(InputError, match="feature 2: its Point has a coordinate that is not a number"):
        load(path, k=1)
