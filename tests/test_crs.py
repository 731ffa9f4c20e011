import numpy as np
import pyproj
import pytest

from shareability.geo.crs import GCJ_02, gcj_02_shift, spell_crs, suggest_crs, to_degrees
from shareability.geo.distances import distance_m

LAT, LON = np.array([48.10, 48.12, 48.14]), np.array([11.55, 11.60, 11.65])


@pytest.mark.parametrize("crs", ["EPSG:32632", "EPSG:3857", "EPSG:31468"])
def test_projected_points_come_back_and_their_system_is_suggested(crs):
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(LON, LAT)
    assert distance_m(*to_degrees(x, y, crs), LAT, LON).max() < 0.01
    assert crs in [name.split()[0] for name in suggest_crs(x, y, LAT, LON)]
    assert suggest_crs(x + 3e7, y, LAT, LON) == []


def test_chinas_shift_is_undone():
    lat, lon = np.array([31.1774276]), np.array([121.5272106])
    north, east = gcj_02_shift(lat, lon)
    # A test point of the public converter eviltransform.
    assert (lat + north, lon + east) == pytest.approx((31.17530398364597, 121.531541859215), abs=1e-6)
    assert distance_m(*to_degrees(lon + east, lat + north, GCJ_02), lat, lon)[0] < 0.01


def test_names_are_spelt_one_way():
    assert [spell_crs(name) for name in (32632, " epsg:32632", "gcj02")] == ["EPSG:32632"] * 2 + [GCJ_02]
    with pytest.raises(ValueError, match="not a coordinate system"):
        spell_crs("Atlantis")
