import json
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ._backoff import Backoff
from ._errors import InputError, ProlateError, ProlateWarning, RefusedMessageError, UnavailableError
from ._links import Links, read_links
from ._options import camel_case, plain
from ._resumable import Resumable
from ._transport import Socket, Transport
from ._wire import Batch, read_message


@dataclass(frozen=True, eq=False)
class Step:
    time_s: float
    links: Links | None
    frames: list[Batch]
    """For each link that was asked for, those that began since the last step. A node that is new has none yet."""
    warnings: list[dict[str, str]]


class Live(Resumable):
    """A closed loop, in which the caller moves the nodes. After a lost connection it goes on with the same answers."""

    def __init__(self, transport: Transport, path: str, query: Mapping[str, object], resume_s: float) -> None:
        super().__init__()
        self._transport, self._path, self._query, self._resume_s = transport, path, query, resume_s
        self._last: tuple[str, dict[str, float]] | None = None
        # One that never opened has more likely a wrong address than a passing fault, so this is not retried.
        self._connect()

    def step(
        self,
        time_s: float,
        nodes: Iterable[Mapping[str, Any]],
        links: bool | Mapping[str, Any] = False,
        frames: Sequence[Mapping[str, Any]] = (),
    ) -> Step:
        """Moves on to a time, with the nodes that are there now. After an `InputError` nothing has changed.

        `links` is True, or has the options of `Scenario.links`. Each of `frames` has `tx`, `rx` and those of `frames`.
        """
        if self._closed:
            raise ProlateError("The live connection is closed. Open another.", "connection-lost")
        wanted = _keyed({} if links is True else links) if links is not False else None
        message = {
            "type": "step",
            "timeS": time_s,
            "nodes": [_keyed(node) for node in nodes],
            "links": wanted is not None and {**wanted, "format": "npy"},
            "frames": [_keyed(link) for link in frames],
        }
        try:
            text = json.dumps(message, default=plain, allow_nan=False)
        except ValueError as cause:
            raise InputError(f"The step holds a number that is not finite{_place(message)}.", "invalid-json") from cause
        parts, stepped = self._exchange_resuming(text)
        self._last = text, stepped.get("heldHeadingsDeg", {})
        for warning in stepped.get("warnings", []):
            warnings.warn(warning["message"], ProlateWarning, stacklevel=2)
        listed = None if wanted is None else read_links(parts.pop(0))
        batches = [read_message(iter([part])) for part in parts]
        return Step(stepped["timeS"], listed, batches, stepped.get("warnings", []))

    def _exchange_resuming(self, text: str) -> tuple[list[bytes], Any]:
        backoff = Backoff(self._resume_s)
        while True:
            try:
                return _exchange(self._socket or self._connect(), text)
            except RefusedMessageError:
                raise
            except UnavailableError as error:
                self._disconnect()
                backoff.wait(error)
            except BaseException:
                # After an interrupt an answer may be half read. A new connection starts cleanly at the last step.
                self._disconnect()
                raise

    def _connect(self) -> Socket:
        socket = self._connection.enter_context(self._transport.connect(self._path, self._query))
        if self._last:
            step, held = json.loads(self._last[0]), self._last[1]
            nodes = [{**node, "headingDeg": held[node["id"]]} if node["id"] in held else node for node in step["nodes"]]
            _exchange(socket, json.dumps({"type": "step", "timeS": step["timeS"], "nodes": nodes}))
        self._socket = socket
        return socket


def _exchange(socket: Socket, text: str) -> tuple[list[bytes], Any]:
    socket.send(text)
    parts = []
    while True:
        message = socket.receive()
        if isinstance(message, bytes):
            parts.append(message)
        elif message["type"] == "stepped":
            return parts, message


def _keyed(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Takes snake case and the wire's names alike, and leaves out what is None."""
    return {camel_case(name): value for name, value in fields.items() if value is not None}


def _place(message: Mapping[str, Any]) -> str:
    for node in message["nodes"]:
        for name, value in node.items():
            try:
                json.dumps(value, default=plain, allow_nan=False)
            except ValueError:
                return f", in {name} of the node {node.get('id')!r}"
    return ""
