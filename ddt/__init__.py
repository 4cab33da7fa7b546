"""Exact solvers for the Drone Delivery Problem.

>>> import ddt
>>> van, drone = ddt.Agent("van", 1, interval=(0, 30)), ddt.Agent("drone", 10, interval=(10, 30))
>>> ddt.solve(ddt.Instance(0, 30, [van, drone])).time
Fraction(12, 1)

The names in `__all__`, here and in `ddt.validation`, `ddt.structure`, `ddt.generators` and `ddt.plot`, are
the public interface. The rest may change.
"""

from importlib import import_module as _import_module
from pathlib import Path as _Path
from typing import TYPE_CHECKING

# `ddt.models` and `ddt.validation` lie at the top of a checkout, and this folder has links to them. Where git makes no
# links, as on Windows, it writes plain files in their place. Python then has to look at the top itself.
if _Path(__file__).with_name("models").is_file():
    __path__.append(str(_Path(__file__).parent.parent))

from ddt.checking.checker import CheckReport, Violation, check, expand
from ddt.core.agent import Agent
from ddt.core.arrival import Arrival
from ddt.core.errors import DDTError, InputError, MethodError, NotApplicableError
from ddt.core.formulation import Formulation
from ddt.core.instance import Instance
from ddt.core.limits import Limits, Progress
from ddt.core.loading import loading as _loading
from ddt.core.result import Result, Status
from ddt.core.schedule import EdgeSchedule, Leg, Schedule
from ddt.io.files import read, read_result, read_schedule, write
from ddt.methods.solve import solve
from ddt.solvers.routing.agent_graph import agent_graph
from ddt.version import RELEASE as _RELEASE

# A plain `ddt solve` should start at once, so these are imported on first use.
_LAZY = {
    "Certificate": "certificates.certificate",
    "Imported": "importing",
    "Model": "methods.model",
    "Verification": "certificates.verification",
    "certify": "methods.proofs",
    "import_network": "importing",
    "reach": "methods.reach",
    "verify": "methods.verifying",
    "write_geojson": "plans.geojson",
    "write_plan": "plans.files",
}
if TYPE_CHECKING:
    from ddt.certificates.certificate import Certificate
    from ddt.certificates.verification import Verification
    from ddt.importing import Imported, import_network
    from ddt.methods.model import Model
    from ddt.methods.proofs import certify
    from ddt.methods.reach import reach
    from ddt.methods.verifying import verify
    from ddt.plans.files import write_plan
    from ddt.plans.geojson import write_geojson
else:

    def __getattr__(name):
        if name not in _LAZY:
            raise AttributeError(f"module 'ddt' has no attribute {name!r}")
        with _loading():
            return getattr(_import_module(f"ddt.{_LAZY[name]}"), name)

    def __dir__():
        return [*__all__, "__version__"]


__version__ = _RELEASE

__all__ = [
    "Agent",
    "Arrival",
    "Certificate",
    "CheckReport",
    "DDTError",
    "EdgeSchedule",
    "Formulation",
    "Imported",
    "InputError",
    "Instance",
    "Leg",
    "Limits",
    "MethodError",
    "Model",
    "NotApplicableError",
    "Progress",
    "Result",
    "Schedule",
    "Status",
    "Verification",
    "Violation",
    "agent_graph",
    "certify",
    "check",
    "expand",
    "import_network",
    "reach",
    "read",
    "read_result",
    "read_schedule",
    "solve",
    "verify",
    "write",
    "write_geojson",
    "write_plan",
]
