"""Orekit, reading and flying exported files. It shares no code with the export."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.reference import J2, MU, RADIUS

Array = NDArray[np.float64]
_JD_OF_MJD_ZERO = 2400000.5
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_STANDARD_GRAVITY_M_S2 = 9.80665
_NO_MASS_LOSS_IMPULSE_S = 1e15


def _leap_second_table() -> str:
    """The IERS's leap seconds, in the layout of tai-utc.dat. Orekit needs no other data here."""
    from astropy_iers_data import IERS_LEAP_SECOND_FILE

    return "".join(
        f" {year:.0f} {_MONTHS[int(month) - 1]} {day:2.0f} =JD {mjd + _JD_OF_MJD_ZERO:.1f}  "
        f"TAI-UTC= {offset_s:4.1f}       S + (MJD - 41317.) X 0.0      S\n"
        for mjd, day, month, year, offset_s in np.loadtxt(IERS_LEAP_SECOND_FILE)
    )


class Orekit:
    """States are in the files' own frame, in metres and seconds."""

    def __init__(self) -> None:
        import jpype
        import orekit_jpype

        orekit_jpype.initVM()
        self._org: Any = jpype.JPackage("org").orekit
        self._hipparchus: Any = jpype.JPackage("org").hipparchus
        self._data = tempfile.TemporaryDirectory()
        (Path(self._data.name) / "tai-utc.dat").write_text(_leap_second_table())
        crawler = self._org.data.DirectoryCrawler(jpype.JPackage("java").io.File(self._data.name))
        self._org.data.DataContext.getDefault().getDataProvidersManager().addProvider(crawler)
        self._add_earth(jpype)

    def _add_earth(self, jpype: Any) -> None:
        """To name the Earth as a file's centre, Orekit would load a planetary ephemeris."""
        bodies, gcrf = self._org.bodies, self._org.frames.FramesFactory.getGCRF()
        methods = {
            "getName": lambda: "Earth",
            "getGM": lambda: MU,
            "getInertiallyOrientedFrame": lambda: gcrf,
            "getIcrfAlignedFrame": lambda: gcrf,
        }
        earth = jpype.JProxy(bodies.CelestialBody, dict=methods)
        loader = jpype.JProxy(
            bodies.CelestialBodyLoader, dict={"loadCelestialBody": lambda _: earth}
        )
        bodies.CelestialBodyFactory.addCelestialBodyLoader("Earth", loader)

    def _parsed(self, path: Path) -> Any:
        builder = self._org.files.ccsds.ndm.ParserBuilder().withMu(MU)
        parser = builder.buildOemParser() if path.suffix == ".oem" else builder.buildOpmParser()
        return parser.parseMessage(self._org.data.DataSource(str(path)))

    def interpolated(self, oem: Path, times_s: Array) -> Array:
        """At times after the file's start, in the way that the file asks for."""
        [ephemeris] = self._parsed(oem).getSatellites().values()
        propagator, start = ephemeris.getPropagator(), ephemeris.getStart()
        return np.array(
            [_state(propagator.propagate(start.shiftedBy(t))) for t in times_s.tolist()]
        )

    def flown(self, path: Path, times_s: Array, drag_m_s2: float = 0.0) -> Array:
        """From an OPM, with its manoeuvres, or else from the first state of an OEM."""
        message, org = self._parsed(path), self._org
        if path.suffix == ".opm":
            first, burns = message.generateSpacecraftState(), list(message.getManeuvers())
        else:
            segment = message.getSegments()[0]
            orbit = org.orbits.CartesianOrbit(segment.getCoordinates()[0], segment.getFrame(), MU)
            first, burns = org.propagation.SpacecraftState(orbit), []
        start, propagator = first.getDate(), self._j2_propagator(first)
        mass_kg = first.getMass()
        for burn in burns:
            propagator.addForceModel(self._manoeuvre(burn, mass_kg, first.getFrame()))
            mass_kg += burn.getDeltaMass()
        if drag_m_s2:
            along_track = self._hipparchus.geometry.euclidean.threed.Vector3D.PLUS_J
            model = org.forces.empirical.PolynomialAccelerationModel("drag", start, 0)
            model.getParametersDrivers()[0].setValue(drag_m_s2)
            held = org.attitudes.LofOffset(first.getFrame(), org.frames.LOFType.QSW)
            propagator.addForceModel(
                org.forces.empirical.ParametricAcceleration(along_track, held, model)
            )
        generator = propagator.getEphemerisGenerator()
        propagator.propagate(start.shiftedBy(float(times_s[-1]) + 1.0))
        path_flown = generator.getGeneratedEphemeris()
        return np.array(
            [_state(path_flown.propagate(start.shiftedBy(t))) for t in times_s.tolist()]
        )

    def _j2_propagator(self, first: Any) -> Any:
        """J2 acts about the pole that the files' comment names."""
        org = self._org
        integrator = self._hipparchus.ode.nonstiff.DormandPrince853Integrator(1e-6, 60, 1e-8, 1e-13)
        propagator = org.propagation.numerical.NumericalPropagator(integrator)
        propagator.setOrbitType(org.orbits.OrbitType.CARTESIAN)
        propagator.setInitialState(first)
        of_date = org.frames.FramesFactory.getTOD(org.utils.IERSConventions.IERS_2010, True)
        frozen = of_date.getFrozenFrame(first.getFrame(), first.getDate(), "TOD at the start")
        propagator.addForceModel(org.forces.gravity.J2OnlyPerturbation(MU, RADIUS, J2, frozen))
        return propagator

    def _manoeuvre(self, burn: Any, mass_kg: float, frame: Any) -> Any:
        """Constant thrust, in the frame that Orekit takes the file to mean."""
        org, local = self._org, burn.getReferenceFrame().asOrbitRelativeFrame()
        if local.isQuasiInertial():
            raise ValueError(f"Orekit takes {local} not to turn during a burn")
        delta_v_m_s, duration_s = burn.getDV().getNorm(), burn.getDuration()
        thrust_n, impulse_s = mass_kg * delta_v_m_s / duration_s, _NO_MASS_LOSS_IMPULSE_S
        if change_kg := burn.getDeltaMass():
            exhaust_m_s = -delta_v_m_s / np.log1p(change_kg / mass_kg)
            thrust_n = -change_kg * exhaust_m_s / duration_s
            impulse_s = exhaust_m_s / _STANDARD_GRAVITY_M_S2
        return org.forces.maneuvers.ConstantThrustManeuver(
            burn.getEpochIgnition(),
            duration_s,
            float(thrust_n),
            float(impulse_s),
            org.attitudes.LofOffset(frame, local.getLofType()),
            burn.getDV().normalize(),
        )

    def from_true_of_date(self, utc: str) -> Array:
        """The matrix into EME2000."""
        org = self._org
        date = org.time.AbsoluteDate(utc, org.time.TimeScalesFactory.getUTC())
        of_date = org.frames.FramesFactory.getTOD(org.utils.IERSConventions.IERS_2010, True)
        transform = of_date.getStaticTransformTo(org.frames.FramesFactory.getEME2000(), date)
        return np.array(transform.getRotation().getMatrix())


def _state(spacecraft: Any) -> list[float]:
    coordinates = spacecraft.getPVCoordinates()
    return [*coordinates.getPosition().toArray(), *coordinates.getVelocity().toArray()]
