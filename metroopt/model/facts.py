"""What the planner gave about a line, with nothing estimated. This is what is edited and saved."""

from typing import Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from metroopt.model.base import FloatArray, Frozen, IntArray
from metroopt.model.parameters import PARAMETERS

MAX_STATIONS = 500
MAX_TRIPS = 10_000
LAST_CLOCK_S = 48 * 3600


class Station(Frozen):
    """One row of the line. Run times and the load are those of the section to the next row."""

    name: str = Field(min_length=1)
    code: str = ""
    local_name: str = ""
    position_m: float | None = None
    lat: float | None = Field(None, ge=-90, le=90)
    lon: float | None = Field(None, ge=-180, le=180)
    run_s: float | None = Field(None, gt=0, le=86400)
    run_back_s: float | None = Field(None, gt=0, le=86400)
    dwell_s: float | None = Field(None, ge=0, le=86400)
    dwell_back_s: float | None = Field(None, ge=0, le=86400)
    boardings_per_h: float | None = Field(None, ge=0)
    alightings_per_h: float | None = Field(None, ge=0)
    load_per_h: float | None = Field(None, ge=0)


class Service(Frozen):
    """One trip between two station rows, or a band of them (`end_s` excluded)."""

    origin: int = Field(ge=0)
    destination: int = Field(ge=0)
    direction: Literal[0, 1]
    start_s: int = Field(ge=0, le=LAST_CLOCK_S)
    end_s: int | None = Field(None, le=LAST_CLOCK_S)
    headway_s: float | None = Field(None, ge=1)

    @property
    def departures_s(self) -> list[int]:
        if self.end_s is None or self.headway_s is None:
            return [self.start_s]
        trips = int(-((self.start_s - self.end_s) // self.headway_s))
        return [self.start_s + round(k * self.headway_s) for k in range(trips)]


class Columns(Frozen):
    """A long table, held as arrays of one length."""

    @model_validator(mode="after")
    def _one_length(self) -> Self:
        shapes = {getattr(self, name).shape for name in type(self).model_fields}
        if len(shapes) != 1 or len(shapes.pop()) != 1:
            raise ValueError("the columns differ in length.")
        return self

    def __len__(self) -> int:
        return len(getattr(self, next(iter(type(self).model_fields))))

    def take(self, rows: Any) -> Self:
        """The rows picked by a mask or an index."""
        return type(self)(**{name: getattr(self, name)[rows] for name in type(self).model_fields})


class Demand(Columns):
    """Passengers who reach the platform at `origin` between two clock times. Stations are row numbers."""

    start_s: IntArray
    end_s: IntArray
    origin: IntArray
    destination: IntArray
    passengers: FloatArray


class TrackPoint(Frozen):
    """Holds from its position to the next point's."""

    position_m: float
    gradient_permille: float | None = None
    speed_limit_kmh: float | None = Field(None, gt=0)


class Observed(Columns):
    """Measured runs between neighbouring rows. `time_s` counts from 1970, or from midnight if undated."""

    origin: IntArray
    destination: IntArray
    time_s: IntArray
    run_s: FloatArray


class Facts(Frozen):
    """`train`, `rules` and `costs` hold only the keys that were given; the notes are the reader's own."""

    name: str
    source: str = ""
    timezone: str = ""
    ring: bool = False
    stations: tuple[Station, ...] = Field(min_length=2, max_length=MAX_STATIONS + 1)
    services: tuple[Service, ...] = ()
    demand: Demand | None = None
    track: tuple[TrackPoint, ...] = ()
    observed: Observed | None = None
    train: dict[str, Any] = Field(default_factory=dict)
    rules: dict[str, Any] = Field(default_factory=dict)
    costs: dict[str, Any] = Field(default_factory=dict)
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @field_validator(*PARAMETERS)
    @classmethod
    def _typed(cls, given: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        checked = PARAMETERS[str(info.field_name)](**given)
        return {key: getattr(checked, key) for key, value in given.items() if value is not None}

    @model_validator(mode="after")
    def _stations_exist(self) -> Self:
        rows = [row for service in self.services for row in (service.origin, service.destination)]
        for table in (self.demand, self.observed):
            if table is not None and len(table):
                rows += [f(column) for column in (table.origin, table.destination) for f in (min, max)]
        if rows and not (min(rows) >= 0 and max(rows) < len(self.stations)):
            raise ValueError("a service, demand or observed row refers to a station that the line does not have.")
        return self
