import math
import operator
from collections.abc import Mapping

from typing_extensions import Self

from ._backoff import Backoff
from ._errors import InputError, ProlateError, UnavailableError
from ._resumable import Resumable
from ._transport import Socket, Transport
from ._wire import SAMPLE, Batch, read_message

# How far the server may run ahead of the reader.
_WINDOW_BYTES = 32 << 20
_WINDOW_MESSAGES = 2048


class FrameStream(Resumable):
    """An iterator of batches, in order. After a lost connection it goes on with no gap and no repeat."""

    def __init__(
        self,
        transport: Transport,
        path: str,
        start: int,
        count: int | None,
        stride: int,
        options: Mapping[str, object],
        resume_s: float,
    ) -> None:
        super().__init__()
        self._transport, self._path, self._options, self._resume_s = transport, path, options, resume_s
        self._stride = stride
        self._end_frame = None if count is None else start + (count - 1) * stride + 1
        self._next_frame = self._last_frame = start
        # A stream that never opened has more likely a wrong address than a passing fault, so this is not retried.
        self._connect(count)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Batch:
        backoff = Backoff(self._resume_s)
        while not self._closed and self._next_frame <= self._last_frame:
            try:
                return self._receive(self._socket or self._connect(self._frames_left()))
            except UnavailableError as error:
                self._disconnect()
                backoff.wait(error)
            except BaseException:
                # After an interrupt a message may be half read. A new connection starts cleanly at the next frame.
                self._disconnect()
                raise
        self._disconnect()
        raise StopIteration

    def seek(self, frame: int) -> None:
        """The next batch will begin at this frame, which may lie behind. The end of the range stays where it is."""
        frame = operator.index(frame)
        if frame < 0 or (self._end_frame is not None and frame >= self._end_frame):
            raise InputError(f"Cannot seek to frame {frame}, which is outside the stream's range.", "out-of-range")
        self._disconnect()
        # The next connection tells the real last frame.
        self._next_frame = self._last_frame = frame

    def _frames_left(self) -> int | None:
        return None if self._end_frame is None else len(range(self._next_frame, self._end_frame, self._stride))

    def _connect(self, count: int | None) -> Socket:
        # The window depends on the frames' size, which only the server's first message tells.
        query = {**self._options, "start": self._next_frame, "count": count, "stride": self._stride, "credit": 0}
        socket = self._connection.enter_context(self._transport.connect(self._path, query))
        info = socket.receive()
        frame_bytes = SAMPLE.itemsize * math.prod(info["shape"][axis] for axis in ("rx", "tx", "symbols", "bins"))
        messages = max(2, min(_WINDOW_BYTES // (info["batch"] * frame_bytes), _WINDOW_MESSAGES))
        socket.send({"type": "credit", "frames": messages * info["batch"]})
        self._credit_step: int = math.ceil(messages / 4) * info["batch"]
        self._owed_frames = 0
        self._last_frame = info["start"] + (info["count"] - 1) * info["stride"]
        self._socket = socket
        return socket

    def _receive(self, socket: Socket) -> Batch:
        message = socket.receive()
        while not isinstance(message, bytes):
            if message["type"] == "end":
                raise ProlateError(f"The server ended the stream where frame {self._next_frame} was due.")
            message = socket.receive()
        batch = read_message(iter([message]))
        if batch.first_frame != self._next_frame:
            raise ProlateError(f"The server sent frame {batch.first_frame} where frame {self._next_frame} was due.")
        self._owed_frames += len(batch.samples)
        if self._owed_frames >= self._credit_step:
            socket.send({"type": "credit", "frames": self._owed_frames})
            self._owed_frames = 0
        self._next_frame = batch.frames.stop
        return batch
