"""Runs QuickFIX's initiator in this thread, until a signal stops it."""

import fcntl
import logging
import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from hashlib import sha256

import quickfix
from django.core.exceptions import ImproperlyConfigured
from django.db import InterfaceError, OperationalError, connection

from clearing.fix import taking
from clearing.fix.configuration import Configuration, SessionOptions
from clearing.fix.conversation import Conversation
from core.refusals import Refusal

logger = logging.getLogger(__name__)

_IDLE_SECONDS = 0.02
# While reports keep coming, they gather for this long and are stored together.
_GATHERING_SECONDS = 1
_SECONDS_TO_LOG_OUT = 3


class Gateway(quickfix.Application):
    """The methods in camel case are QuickFIX's callbacks."""

    def __init__(self, configuration: Configuration) -> None:
        super().__init__()
        self._configuration = configuration
        self._conversations: dict[str, Conversation] = {}
        self._received = 0
        self._is_stopping = False

    @property
    def session_names(self) -> list[str]:
        return [session.name for session in self._configuration.sessions]

    def check(self) -> None:
        """Lets QuickFIX judge the settings, without connecting or touching the sessions' stores."""
        self._initiator(quickfix.MemoryStoreFactory())

    def run(self) -> None:
        sessions = self._configuration.sessions
        for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(stop) != signal.SIG_IGN:
                signal.signal(stop, self._stop)
        with ExitStack() as stack:
            for session in sessions:
                stack.enter_context(_alone(session))
            initiator = self._initiator(quickfix.FileStoreFactory(self._configuration.settings))
            self._conversations = {session.name: Conversation(session) for session in sessions}
            while not self._is_stopping:
                self._turn(initiator)
            for session in sessions:
                quickfix.Session.lookupSession(session.session_id).logout()
            deadline = time.monotonic() + _SECONDS_TO_LOG_OUT
            while initiator.isLoggedOn() and time.monotonic() < deadline:
                self._turn(initiator)
            initiator.stop(True)
            for conversation in self._conversations.values():
                self._surely(conversation.stopped)

    def onCreate(self, session: quickfix.SessionID) -> None: ...

    def onLogon(self, session: quickfix.SessionID) -> None:
        logger.info("FIX session %s is logged on", session.toString())
        self._conversations[session.toString()].logged_on()

    def onLogout(self, session: quickfix.SessionID) -> None:
        logger.info("FIX session %s is logged out", session.toString())
        self._conversations[session.toString()].logged_out()

    def toAdmin(self, message: quickfix.Message, session: quickfix.SessionID) -> None:
        if conversation := self._conversations.get(session.toString()):
            self._surely(lambda: conversation.sending(message))

    def fromAdmin(self, message: quickfix.Message, session: quickfix.SessionID) -> None:
        self._received += 1
        self._surely(lambda: self._conversations[session.toString()].received(message))

    toApp = toAdmin
    fromApp = fromAdmin

    def _initiator(self, store: quickfix.MessageStoreFactory) -> quickfix.Initiator:
        settings = self._configuration.settings
        try:
            log = quickfix.FileLogFactory(settings) if self._configuration.sessions[0].keeps_log else None
            return quickfix.SocketInitiator(self, store, settings, log)
        except (quickfix.ConfigError, quickfix.RuntimeError) as error:
            raise ImproperlyConfigured(f"QuickFIX can't use these settings. {error}") from error

    def _turn(self, initiator: quickfix.Initiator) -> None:
        first, deadline = self._received, time.monotonic() + _GATHERING_SECONDS
        while time.monotonic() < deadline:
            before = self._received
            initiator.poll()
            if self._received == before:
                break
        for conversation in self._conversations.values():
            self._surely(conversation.work)
        if self._received == first:
            time.sleep(_IDLE_SECONDS)

    def _stop(self, *signalled: object) -> None:
        self._is_stopping = True

    def _surely(self, work: Callable[[], None]) -> None:
        """Waits out a database that is away or busy. It never returns with the work undone.

        Otherwise QuickFIX would count a report as received that nobody has stored.
        """
        while True:
            try:
                return work()
            except Exception as error:
                if self._is_stopping or not _will_pass(error):
                    logger.exception(
                        "The FIX gateway is ending. Whatever it has not stored will be sent again"
                    )
                    os._exit(1)
                logger.warning("The FIX gateway is waiting for the database: %s", error)
                connection.close()
                time.sleep(1)


def _will_pass(error: Exception) -> bool:
    if isinstance(error, Refusal):
        return taking.is_passing(error)
    return isinstance(error, OperationalError | InterfaceError)


@contextmanager
def _alone(session: SessionOptions) -> Iterator[None]:
    """Two gateways on one store would spoil its sequence numbers."""
    try:
        session.store.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = (session.store / f"{sha256(session.name.encode()).hexdigest()[:16]}.lock").open("a")
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot use {session.store} as FileStorePath: {error.strerror}."
        ) from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ImproperlyConfigured(f"A gateway for {session.name} is already running.") from None
        yield
