"""The plants' integrator and forces, from `cpp_ext/plant`. The chief is body 0."""

from collections.abc import Callable, Sequence

from guidance.arrays import Floats

class IntegrationError(ArithmeticError): ...

class Geopotential:
    def __init__(
        self,
        mu_m3_s2: float,
        radius_m: float,
        cosines: Sequence[Sequence[float]],
        sines: Sequence[Sequence[float]],
        /,
    ) -> None: ...

class Atmosphere:
    def __init__(
        self,
        lowest_m: float,
        highest_m: float,
        least_kg_m3: Sequence[float],
        most_kg_m3: Sequence[float],
        bulge_lag_rad: float,
        /,
    ) -> None: ...

class Forces:
    def __call__(self, time_s: float, states: Floats, /) -> Floats:
        """Everyone's accelerations."""

class J2Forces(Forces): ...

class FullForces(Forces):
    def __init__(
        self,
        gravity: Geopotential,
        air: Atmosphere,
        sun_and_moon_m: Callable[[float], Floats],
        start_angle_rad: float,
        spin_rad_s: float,
        ballistic_and_radiation_m2_kg: Floats,
        /,
    ) -> None: ...

class Tableau:
    def __init__(
        self,
        nodes: Sequence[float],
        stages: Sequence[Floats],
        fifth_order_error: Floats,
        third_order_error: Floats,
        interpolant: Floats,
        /,
    ) -> None: ...

class Motion:
    def __init__(
        self, forces: Forces, states: Floats, tableau: Tableau, relative_tolerance: float, /
    ) -> None: ...
    def push(
        self, body: int, start_s: float, end_s: float, acceleration_rtn_m_s2: Sequence[float], /
    ) -> None: ...
    def rewind(self, start_s: float, /) -> None: ...
    def states_at(self, time_s: float, /) -> Floats: ...
    def settle(self, time_s: float, /) -> tuple[float, float, tuple[int, int]]:
        """The closest approach since the last settling: its distance, time and bodies."""
