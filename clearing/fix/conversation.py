"""What one link says and hears above the session layer, which is QuickFIX's."""

import time
from datetime import datetime
from uuid import uuid4

import quickfix
from django.utils.translation import gettext_lazy as _

from clearing.fix import links, reading, taking
from clearing.fix.configuration import SessionOptions
from clearing.fix.messages import Fields, Tag
from clearing.fix.models import Arrival, Link
from clearing.market import days
from core import clock
from core.files.faults import printable
from core.rules.text import Text, Words

_MOST_IN_A_BATCH = 500
_SECONDS_BETWEEN_SIGNS = 5
_SECONDS_BETWEEN_TESTS = 10
# A service may answer a test request while it is still working through its own queue of reports.
_SECONDS_OF_QUIET = 2
_NOT_LOGGED_ON = _("The gateway is not logged on.")
_HEARTBEAT, _TEST_REQUEST, _REJECT, _LOGOUT, _LOGON = "0", "1", "3", "5", "A"
_REPORT, _ACK, _REQUEST, _REQUEST_ACK, _BUSINESS_REJECT = "AE", "AR", "AD", "AQ", "j"
# News, e-mail, and the status of the market or a security.
_OF_NO_INTEREST = ("B", "C", "h", "f")


class Conversation:
    """Its methods may be called again after the database has failed them."""

    def __init__(self, options: SessionOptions) -> None:
        self._options = options
        self._link = links.register(options.name)
        self._state = Link.State.DOWN
        self._cause: Words | None = _NOT_LOGGED_ON
        self._is_logged_on = False
        self._request_id = ""
        self._stored_up_to = 0
        self._has_arrivals = True
        self._tests: dict[str, datetime] = {}
        self._tested_at = clock.now()
        self._answered_test_at: datetime | None = None
        self._next_test = self._next_sign = self._quiet_from = 0.0
        self._close = days.closes_at(clock.today())
        self._verbatim: dict[tuple[int, str], quickfix.StringField] = {}

    def logged_on(self) -> None:
        self._is_logged_on, self._request_id = True, ""
        self._stored_up_to, self._has_arrivals, self._next_test = 0, True, 0
        self._quiet_from = time.monotonic() + _SECONDS_OF_QUIET
        self._become(Link.State.CATCHING_UP)

    def logged_out(self) -> None:
        self._is_logged_on, self._tests, self._answered_test_at = False, {}, None
        self._become(Link.State.DOWN, self._cause or _NOT_LOGGED_ON)

    def stopped(self) -> None:
        links.note_state(self._link, Link.State.DOWN, links.GATEWAY_STOPPED)

    def sending(self, message: quickfix.Message) -> None:
        kind = message.getHeader().getField(Tag.MsgType.value)
        if kind == _LOGON:
            for tag, value in self._options.logon.items():
                message.setField(int(tag), value)
        elif kind == _LOGOUT and message.isSetField(Tag.Text.value):
            self._cause = _explanation(self._read(message))
        elif kind in (_REJECT, _BUSINESS_REJECT):
            # QuickFIX turns away a message that breaks the dictionary, and never shows it to us.
            fields = self._read(message)
            words = _("Message %(number)s of type %(type)s was rejected, and is not in the books. %(cause)s")
            cause = _explanation(fields)
            said = Text(words, number=fields[Tag.RefSeqNum], type=fields[Tag.RefMsgType], cause=cause)
            links.alert(self._link, "malformed", said)

    def received(self, message: quickfix.Message) -> None:
        """QuickFIX counts the message as received when this returns, so a report is committed here."""
        kind = message.getHeader().getField(Tag.MsgType.value)
        if kind == _REPORT:
            content = _bytes(message)
            Arrival.objects.create(link=self._link, message=content)
            self._has_arrivals, self._quiet_from = True, time.monotonic() + _SECONDS_OF_QUIET
            if not content.isascii():
                self._keep_verbatim(message)
            return
        fields = self._read(message)
        if kind == _HEARTBEAT and fields[Tag.TestReqID] in self._tests:
            self._answered_test_at = self._tests.pop(fields[Tag.TestReqID])
        elif kind == _LOGOUT and fields[Tag.Text]:
            self._cause = _explanation(fields)
        elif self._refuses_request(fields):
            cause = Text(_("The service refused to send trades. %(cause)s"), cause=_explanation(fields))
            links.alert(self._link, "request", cause)
            self._become(Link.State.DOWN, cause)
        elif kind in (_REJECT, _BUSINESS_REJECT):
            words = _("The service rejected our message %(number)s. %(cause)s")
            said = Text(words, number=fields[Tag.RefSeqNum], cause=_explanation(fields))
            links.alert(self._link, "rejected", said)
        elif not message.isAdmin() and kind not in (_REQUEST_ACK, *_OF_NO_INTEREST):
            self._send(
                _BUSINESS_REJECT,
                {
                    Tag.RefSeqNum: fields[Tag.MsgSeqNum],
                    Tag.RefMsgType: kind,
                    Tag.BusinessRejectReason: "3",
                    Tag.Text: "Only trade capture reports (35=AE) are taken.",
                },
            )

    def work(self) -> None:
        """Between messages."""
        if self._is_logged_on and self._options.requests_trades and not self._request_id:
            self._request_id = uuid4().hex
            every_trade: dict[int, str] = {Tag.TradeRequestType: "0", Tag.SubscriptionRequestType: "1"}
            self._send(_REQUEST, {Tag.TradeRequestID: self._request_id, **every_trade})
        while self._has_arrivals:
            self._has_arrivals = self._take_a_batch()
        if self._state != Link.State.DOWN:
            self._test_the_link()
        if time.monotonic() >= self._next_sign:
            links.note_state(self._link, self._state, self._cause)
            self._close = days.closes_at(clock.today())
            self._next_sign = time.monotonic() + _SECONDS_BETWEEN_SIGNS

    def _take_a_batch(self) -> bool:
        """While logged off, reports are stored and left unanswered. They are gone over again at logon."""
        waiting = self._link.arrivals.filter(pk__gt=self._stored_up_to).order_by("pk")
        arrivals = dict(waiting.values_list("pk", "message")[:_MOST_IN_A_BATCH])
        if not arrivals:
            self._verbatim.clear()
            return False
        outcomes = taking.take(self._link, self._options.dialect, list(map(bytes, arrivals.values())))
        if self._is_logged_on:
            for outcome in outcomes:
                self._send(_ACK, reading.acknowledgement(outcome.fields, outcome.refusal))
            Arrival.objects.filter(pk__in=list(arrivals)).delete()
        self._stored_up_to = max(arrivals)
        return True

    def _test_the_link(self) -> None:
        """Messages come in order, so the answer to a test request shows that nothing before it is missing."""
        if self._answered_test_at:
            if time.monotonic() >= self._quiet_from:
                links.note_heard(self._link, self._answered_test_at)
            elif self._answered_test_at >= self._close:
                self._next_test = self._quiet_from
            self._answered_test_at = None
            self._become(Link.State.UP)
        now = clock.now()
        has_just_closed = self._tested_at < self._close <= now
        if has_just_closed or time.monotonic() >= self._next_test:
            self._tested_at, self._next_test = now, time.monotonic() + _SECONDS_BETWEEN_TESTS
            test_id = uuid4().hex
            # Behind a long resend, an answer may come after the next request has gone.
            self._tests[test_id] = now
            self._send(_TEST_REQUEST, {Tag.TestReqID: test_id})

    def _refuses_request(self, fields: Fields) -> bool:
        if fields[Tag.MsgType] == _REQUEST_ACK:
            return fields[Tag.TradeRequestStatus] == "2" and fields[Tag.TradeRequestID] == self._request_id
        return fields[Tag.MsgType] in (_REJECT, _BUSINESS_REJECT) and fields[Tag.RefMsgType] == _REQUEST

    def _become(self, state: Link.State, cause: Words | None = None) -> None:
        if (state, cause) != (self._state, self._cause):
            self._state, self._cause, self._next_sign = state, cause, 0

    def _read(self, message: quickfix.Message) -> Fields:
        return Fields.read(_bytes(message), self._options.dialect.encoding)

    def _keep_verbatim(self, message: quickfix.Message) -> None:
        """Python can hand QuickFIX nothing but UTF-8, so other text is echoed from QuickFIX's own copy."""
        fields = self._read(message)
        for tag in reading.ECHOED:
            if not fields[tag].isascii():
                self._verbatim[tag, fields[tag]] = field = quickfix.StringField(int(tag))
                message.getField(field)

    def _send(self, kind: str, fields: dict[int, str]) -> None:
        message = quickfix.Message()
        message.getHeader().setField(Tag.MsgType.value, kind)
        for tag, value in fields.items():
            if (verbatim := self._verbatim.get((tag, value))) is not None:
                message.setField(verbatim)
            else:
                message.setField(int(tag), value)
        quickfix.Session.sendToTarget(message, self._options.session_id)


def _bytes(message: quickfix.Message) -> bytes:
    return message.toString().encode(errors="surrogateescape")


def _explanation(fields: Fields) -> str:
    return printable(f"{fields[Tag.Text]} ({fields[Tag.RefTagID]})".removesuffix(" ()"))[:300]
