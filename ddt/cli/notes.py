"""What a user should know of an instance before trusting its optimum."""

from ddt.core.features import Feature
from ddt.core.instance import Instance

_VERTICES_MATTER = (
    "on a line, agents hand over only at the coordinates that the instance names. With fixed starts, ready times or "
    "ranges, one more coordinate, even of an agent that never carries, can lower the optimum"
)


def notes_on(instance: Instance) -> list[str]:
    names_its_places = not instance.is_line or instance.handover_places is not None
    meeting_matters = instance.features & {Feature.FIXED_STARTS, Feature.READY, Feature.RANGE}
    return [_VERTICES_MATTER] if meeting_matters and not names_its_places else []
