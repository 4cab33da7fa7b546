"""A ring of three vertices, and schedules on it in a short notation, for the tests of the checker."""

from ddt import Agent, EdgeSchedule, Instance, Leg, Schedule

RING = [("s", "u"), ("u", "t"), ("t", "s")]


def ring(**terms):
    """Unit edges. The van has the terms, and the bike has none."""
    van = Agent("van", 1, **(terms if "arcs" in terms else {"edges": RING, **terms}))
    return Instance("s", "t", [van, Agent("bike", 1, edges=RING)], edges=[(u, v, 1) for u, v in RING])


def legs(*routes):
    """Each route is an agent's name and a letter for each vertex, as in "van sut"."""
    return Schedule(Leg(name, list(route)) for name, route in map(str.split, routes))


def moves(*listed):
    """Each move is as in "van su 2", with "empty" after it if the package stays behind."""
    trips, package = {}, []
    for name, (u, v), time, *is_empty in map(str.split, listed):
        trips.setdefault(name, []).append((u, v, time))
        package += [] if is_empty else [(u, v, name, time)]
    return EdgeSchedule({}, trips, package)
