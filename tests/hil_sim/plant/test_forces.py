"""The native forces against brahe's, and the sky against ERFA's."""

import math
from datetime import UTC, datetime

import brahe
import erfa
import numpy as np
import pytest

from hil_sim.plant.forces import full_forces
from hil_sim.plant.sky import sidereal_angle_rad, sun_and_moon_m

EPOCH = datetime(2027, 3, 9, 5, tzinfo=UTC)
JGM3 = brahe.GravityModel.from_model_type(brahe.GravityModelType.JGM3)
SPIN_RAD_S = 7.2921158553e-5
BALLISTIC_M2_KG = 0.022  # an area of 0.01 m² for each kilogram


def ballistic_part(time_s, state):
    bare, real = full_forces(EPOCH, np.array([0.0, BALLISTIC_M2_KG]))(time_s, np.array([state] * 2))
    return real - bare


def brahe_sunlight(position_m, sun_m):
    lit = brahe.accel_solar_radiation_pressure(position_m, sun_m, 1.0, 1.3, 0.01, brahe.P_SUN)
    return lit * brahe.eclipse_conical(position_m, sun_m)


def directions(count):
    drawn = np.random.default_rng(0).normal(size=(count, 3))
    return [*np.eye(3), *drawn / np.linalg.norm(drawn, axis=1)[:, None]]


@pytest.mark.parametrize("radius_m", [6.6e6, 7.5e6, 42.164e6, 91e6])
def test_gravity_is_the_earths_the_suns_and_the_moons(radius_m):
    forces = full_forces(EPOCH, np.zeros(1))
    for index, direction in enumerate(directions(10)):
        time_s, position_m = 47_000.0 * index - 900, radius_m * direction
        to_earth = brahe.Rz(
            sidereal_angle_rad(EPOCH) + SPIN_RAD_S * time_s, brahe.AngleFormat.RADIANS
        )
        earth = brahe.accel_gravity_spherical_harmonics(position_m, to_earth, JGM3, 20, 20)
        bodies = zip(sun_and_moon_m(EPOCH, time_s), (brahe.GM_SUN, brahe.GM_MOON), strict=True)
        tides = sum(brahe.accel_point_mass_gravity(position_m, *body) for body in bodies)
        [found] = forces(time_s, np.append(position_m, np.zeros(3))[None])
        assert np.linalg.norm(found - earth - tides) < 1e-5 * np.linalg.norm(tides)


@pytest.mark.parametrize("height_km", [125, 287, 413, 655, 871, 975, 1001, 5000, 35_786])
def test_drag_follows_harris_priester_and_stops_above_its_table(height_km):
    sun_m = sun_and_moon_m(EPOCH, 0.0)[0]
    for direction in directions(10):
        position_m = (brahe.WGS84_A + 1e3 * height_km) * direction
        velocity_m_s = np.cross(direction, (3e3, -4e3, 6e3))
        wind_m_s = np.cross((0, 0, SPIN_RAD_S), position_m) - velocity_m_s
        density = brahe.density_harris_priester(position_m, sun_m)
        assert (density > 0) == (height_km < 1000)
        drag = 0.5 * density * BALLISTIC_M2_KG * np.linalg.norm(wind_m_s) * wind_m_s
        found = ballistic_part(0.0, np.append(position_m, velocity_m_s))
        assert found == pytest.approx(drag + brahe_sunlight(position_m, sun_m), rel=1e-5, abs=1e-13)


@pytest.mark.parametrize("radius_m", [7.5e6, 42.164e6])
def test_sunlight_fades_through_the_penumbra(radius_m):
    sun_m = sun_and_moon_m(EPOCH, 0.0)[0]
    away, aside = (v / np.linalg.norm(v) for v in (-sun_m, np.cross(sun_m, (0, 0, 1))))
    sizes = []
    for angle_rad in math.asin(brahe.R_EARTH / radius_m) + np.linspace(-0.006, 0.006, 13):
        position_m = radius_m * (math.cos(angle_rad) * away + math.sin(angle_rad) * aside)
        found = ballistic_part(0.0, np.append(position_m, np.zeros(3)))
        assert found == pytest.approx(brahe_sunlight(position_m, sun_m), abs=1e-12)
        sizes.append(np.linalg.norm(found))
    assert sizes[0] == 0
    assert sizes[6] == pytest.approx(sizes[-1] / 2, rel=0.05)


@pytest.mark.parametrize("year", [2020, 2026, 2035])
def test_the_sky_is_true_of_date(year):
    epoch, start = datetime(year, 1, 1, tzinfo=UTC), sum(erfa.cal2jd(year, 1, 1))
    for days in np.arange(0.0, 365.0, 11.3):
        date = start, days + 69.184 / 86_400
        in_gcrf = np.array([-erfa.epv00(*date)[0]["p"], erfa.moon98(*date)["p"]])
        expected_m = erfa.DAU * in_gcrf @ erfa.pnm06a(*date).T
        errors_m = np.linalg.norm(sun_and_moon_m(epoch, 86_400 * days) - expected_m, axis=1)
        # Without precession they would be out by 0.005 or more.
        assert (errors_m < 0.003 * np.linalg.norm(expected_m, axis=1)).all()
    assert sidereal_angle_rad(epoch) == pytest.approx(erfa.gst06a(start, 0, start, 0), abs=2e-4)
