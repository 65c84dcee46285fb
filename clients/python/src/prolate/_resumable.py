import contextlib

from typing_extensions import Self

from ._transport import Socket


class Resumable:
    """Holds a socket, which may be dropped and opened again until this is closed."""

    def __init__(self) -> None:
        self._connection = contextlib.ExitStack()
        self._socket: Socket | None = None
        self._closed = False

    def close(self) -> None:
        self._closed = True
        self._disconnect()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __del__(self) -> None:
        self.close()

    def _disconnect(self) -> None:
        self._socket = None
        self._connection.close()
