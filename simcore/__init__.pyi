# The public API. `name as name` exports a name; __init__.py reads this list.
from simcore.api.combine import EffectCurve as EffectCurve, combine as combine
from simcore.api.design import design as design, pedestal as pedestal, size as size, write_paraview as write_paraview
from simcore.api.fatigue import fatigue as fatigue
from simcore.api.formulas import calibrate as calibrate, check as check
from simcore.api.output import figures as figures, write_outputs as write_outputs, write_report as write_report
from simcore.api.seismic import (
    matrices as matrices,
    modes as modes,
    record as record,
    seismic as seismic,
    waves as waves,
)
from simcore.api.soil import pushover as pushover, site as site, springs as springs
from simcore.api.sweep import sweep as sweep
from simcore.api.weather import operate as operate, sea as sea, wind as wind
from simcore.case.analysis import Analysis as Analysis
from simcore.case.checks import (
    BarRing as BarRing,
    FootingSoil as FootingSoil,
    PileLimits as PileLimits,
    Reinforcement as Reinforcement,
    Vortex as Vortex,
)
from simcore.case.design import (
    Design as Design,
    Factors as Factors,
    FootingLimits as FootingLimits,
    LoadTable as LoadTable,
    Statistics as Statistics,
)
from simcore.case.loads.combination import (
    Action as Action,
    Combination as Combination,
    Maxima as Maxima,
    Morison as Morison,
)
from simcore.case.loads.earthquake import Earthquake as Earthquake, Envelope as Envelope, RecordSource as RecordSource
from simcore.case.loads.fatigue import Fatigue as Fatigue
from simcore.case.loads.forces import ForceHistory as ForceHistory
from simcore.case.loads.operation import (
    GridLoss as GridLoss,
    Gust as Gust,
    Operation as Operation,
    Stop as Stop,
    ThrustCurve as ThrustCurve,
    WindFile as WindFile,
)
from simcore.case.loads.sea import Components as Components, Scatter as Scatter, Sea as Sea
from simcore.case.loads.site_climate import (
    LoadCases as LoadCases,
    SeaStates as SeaStates,
    Site as Site,
    Waiver as Waiver,
)
from simcore.case.loads.wind import Wind as Wind, WindProfile as WindProfile
from simcore.case.model import Case as Case
from simcore.case.schema import case_schema as case_schema
from simcore.case.structure.blade import Blade as Blade
from simcore.case.structure.controller import Controller as Controller, ControllerConstants as ControllerConstants
from simcore.case.structure.damper import Damper as Damper
from simcore.case.structure.foundation import (
    Fixed as Fixed,
    Monopile as Monopile,
    SpringTable as SpringTable,
    SwayRocking as SwayRocking,
)
from simcore.case.structure.joint import Joint as Joint
from simcore.case.structure.p_y import ApiSand as ApiSand, ApiSoftClay as ApiSoftClay, PYTable as PYTable
from simcore.case.structure.pedestal import Pedestal as Pedestal
from simcore.case.structure.rotor import Nacelle as Nacelle, Polar as Polar, Rotor as Rotor
from simcore.case.structure.soil import (
    Bedrock as Bedrock,
    Curve as Curve,
    Layer as Layer,
    Liquefaction as Liquefaction,
    Soil as Soil,
)
from simcore.case.structure.steel import Steel as Steel
from simcore.case.structure.tower import Damping as Damping, PointMass as PointMass, Segment as Segment, Tower as Tower
from simcore.case.structure.turbine import Turbine as Turbine
from simcore.errors import ConvergenceError as ConvergenceError, InputError as InputError
from simcore.formulas.base import Formula as Formula
from simcore.formulas.seismic.rsm import rsm as rsm
from simcore.io.cases import load_case as load_case
from simcore.io.records import read_record as read_record
from simcore.loads.spectra import design_spectrum as design_spectrum
from simcore.motion import Record as Record
from simcore.results.model import Result as Result, load_result as load_result
from simcore.results.modes import Matrices as Matrices, Modes as Modes
from simcore.results.values import Data as Data, Estimate as Estimate, Quantity as Quantity, Table as Table
from simcore.studies.pedestal.published import published_pedestals as published_pedestals
from simcore.version import __version__ as __version__
from simcore.workflows.store import sweep_gaps as sweep_gaps, sweep_results as sweep_results

__all__: list[str]
