"""The methods of a cross-check, ours and other people's, in a form that can be sent to another process."""

import os
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.machinery import PathFinder
from types import ModuleType
from typing import Literal

import cloudpickle

from ddt.core.concurrency import ProcessLock
from ddt.core.errors import InputError
from ddt.io.command_lines import split_command
from ddt.methods.names import ORDER_MODELS, WHOLE, split_label
from ddt.methods.table import METHODS, find_method, plugins
from ddt.validation.judging.outcome import CERTIFICATE, KNOWN, VIRTUAL_BEST
from ddt.validation.running.parcels import Parcel, module_in_this_folder, with_imports
from ddt.validation.running.programs import find_program
from ddt.validation.running.provenance import digest, file_digest, module_digest, own_digest
from ddt.validation.running.trials import find_trial

MethodLike = str | Callable[..., object]
Commands = Mapping[str, str | Sequence[str]]

_pickling = ProcessLock()  # cloudpickle has one register of modules for all threads


@dataclass(frozen=True)
class Entrant:
    name: str
    kind: Literal["ours", "trial", "relaxation", "certificate", "plugin", "function", "command", "text command"]
    payload: bytes | tuple[str, ...]
    """A pickled function, the words of a command, or the name of a method."""
    fingerprint: str
    """Changes with the code, as far as that can be seen."""
    is_relaxed: bool = False
    """For a user's formulation: only its LP bound is wanted."""
    is_measured: bool = False
    """It gets a new process for each run."""
    parcels: tuple[Parcel, ...] = ()
    """The user's files, if it runs on another machine."""
    is_unasked: bool = False
    """A plugin that runs only because it is installed. It may know only `ddt/1`, so it meets no terms."""
    label_of: str | None = None
    """The method's own name, if `name` is a label."""

    @property
    def method(self) -> str:
        return self.label_of or self.name

    @property
    def as_typed(self) -> str:
        return f"{self.name}={self.label_of}" if self.label_of else self.name

    @property
    def is_command(self) -> bool:
        return self.kind in ("command", "text command")

    @property
    def is_foreign(self) -> bool:
        return self.is_command or self.kind in ("plugin", "function")

    @property
    def process(self) -> str:
        """Foreign code has a process to itself, so that what it loads or breaks stays there."""
        return self.fingerprint if self.is_foreign or self.is_measured else "ours"


def is_ours(name: str) -> bool:
    """With any back end and options, and in any trial."""
    return ".py:" not in name and re.split("[@:+]", name)[0] in (*METHODS, CERTIFICATE)


def default_methods() -> list[str]:
    return [*(name for name in METHODS if name != "auto"), *plugins()]


def find_entrants(
    methods: Iterable[MethodLike],
    external: Commands | None = None,
    external_text: Commands | None = None,
    local: bool = True,
) -> list[Entrant]:
    """`local` says that the runs are on this machine, so that whatever is missing can be reported now."""
    if isinstance(methods, str):
        raise InputError(f"methods: expected a list, got the string {methods!r}")
    commands = {name: _command(name, command, local) for name, command in (external or {}).items()}
    for name, command in (external_text or {}).items():
        if name in commands:
            raise InputError(f"the name {name!r} is used twice")
        plain = _command(name, command, local)
        commands[name] = replace(plain, kind="text command", fingerprint=digest("text", plain.fingerprint))
    found: dict[str, Entrant] = {}
    for method in dict.fromkeys(methods):
        if isinstance(method, str):
            entrant = commands.get(method) or _labelled(method, commands, local)
        else:
            entrant = _function(method, taken=[*found, *commands, *METHODS, CERTIFICATE])
        if (found | commands).get(entrant.name, entrant).method != entrant.method:
            raise InputError(f"the name {entrant.name!r} is used for two methods")
        found[entrant.name] = entrant
    if not found and not commands:
        raise InputError("there is no method to run")
    return list((found | commands).values())


def as_defaults(entrants: Iterable[Entrant]) -> list[Entrant]:
    """For a run in which the user named no methods."""
    return [
        replace(each, is_unasked=True, fingerprint=digest("unasked", each.fingerprint))
        if each.kind == "plugin"
        else each
        for each in entrants
    ]


def with_certifier(entrants: Sequence[Entrant]) -> list[Entrant]:
    return [*(entrant for entrant in entrants if entrant.kind != "certificate"), _named(CERTIFICATE, local=False)]


def as_stated(entrant: Entrant) -> Entrant:
    """For a comparison, in which an order model is whole unless its name says otherwise."""
    choice = find_method(entrant.method).model if entrant.kind == "ours" else None
    if choice is None or choice.name not in ORDER_MODELS or choice.variant is not None:
        return entrant
    return replace(entrant, payload=(f"{entrant.method}+{WHOLE}",))


def _labelled(name: str, commands: Mapping[str, Entrant], local: bool) -> Entrant:
    label, method = split_label(name)
    if method in commands:
        raise InputError(f"{name!r}: an external solver takes no label, as you have chosen its name")
    entrant = _named(method, local)
    if label is None or label == entrant.name:
        return entrant
    if is_ours(label.lower()) or label.lower() in (KNOWN, VIRTUAL_BEST) or label.endswith(" LP"):
        raise InputError(f"{name!r} needs another label: {label!r} would pass for one of our names")
    return replace(entrant, name=label, label_of=entrant.name, fingerprint=digest(label, entrant.fingerprint))


def _named(name: str, local: bool) -> Entrant:
    if name == CERTIFICATE:
        return Entrant(CERTIFICATE, "certificate", (), digest(CERTIFICATE, own_digest()))
    if "@" in name and ".py:" not in name:
        find_trial(name)
        return Entrant(name, "trial", (name,), digest(name, own_digest()))
    method = find_method(name)
    if method.plugin:
        return _plugin(method.name, method.plugin.rpartition(":")[0], local)
    if method.model and (method.model.backend is not None or method.model.options) and local:
        method.load()  # a missing back end or a wrong option is reported before any run
    return Entrant(method.name, "ours", (method.name,), digest(method.name, own_digest()))


def _plugin(name: str, place: str, local: bool) -> Entrant:
    """`place` is a file or a module. A formulation is solved by our code, so that is in the fingerprint too."""
    own_file = place if place.endswith(".py") else module_in_this_folder(place)
    code = [*map(file_digest, with_imports(own_file).values())] if own_file else module_digest(place)
    parcels = (Parcel.pack(own_file),) if own_file and not local else ()
    return Entrant(name, "plugin", (name,), digest(name, place, code, own_digest()), parcels=parcels)


def _function(function: Callable[..., object], taken: Sequence[str]) -> Entrant:
    if not callable(function):
        raise InputError(f"a method is a name or a function, not {function!r}")
    name = wish = getattr(function, "__name__", type(function).__name__)
    count = 1
    while name in taken:
        name = f"{wish}-{(count := count + 1)}"
    module = sys.modules.get(getattr(function, "__module__", None) or "")
    # A module that the child cannot import, such as a test file, is sent along with the function.
    by_value = module is not None and not _is_found_by_its_name(module)
    with _pickling:
        try:
            if by_value:
                cloudpickle.register_pickle_by_value(module)
            pickled = cloudpickle.dumps(function)
        except Exception as error:
            raise InputError(f"{name} cannot be sent to a child process: {error}") from error
        finally:
            if by_value:
                cloudpickle.unregister_pickle_by_value(module)
    return Entrant(name, "function", pickled, digest(name, pickled, file_digest(getattr(module, "__file__", None))))


def _is_found_by_its_name(module: ModuleType) -> bool:
    """A common name such as `tests` may lead a new process to someone else's package."""
    folders, origin = sys.path, None
    for part in module.__name__.split("."):
        spec = PathFinder.find_spec(part, folders)
        if spec is None:
            return False
        folders, origin = list(spec.submodule_search_locations or ()), spec.origin
    return origin == getattr(module, "__file__", None)


def _command(name: str, command: str | Sequence[str], local: bool) -> Entrant:
    if is_ours(name.lower()) or name.lower() == KNOWN:
        raise InputError(f"the external solver needs another name: {name!r} is one of ours")
    try:
        words = split_command(command) if isinstance(command, str) else list(map(str, command))
    except ValueError as error:
        raise InputError(f"the command of {name!r} cannot be split into words: {error}") from None
    if not words:
        raise InputError(f"the command of {name!r} is empty")
    program = find_program(words[0])
    if program is None and local:
        raise InputError(f"the program {words[0]!r} of {name!r} is not found, or is not executable")
    fingerprint = digest(name, words, *map(file_digest, (program, *words[1:])))
    # A program that is named by an absolute path, or found on the PATH, is each machine's own.
    own_words = words if os.path.dirname(words[0]) and not os.path.isabs(words[0]) else words[1:]
    parcels = () if local else tuple(Parcel.pack(word) for word in own_words if os.path.isfile(word))
    return Entrant(name, "command", tuple(words), fingerprint, parcels=parcels)
