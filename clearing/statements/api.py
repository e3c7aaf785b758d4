"""For staff. A statement itself is sent to /loads/, as the kind "bank-statement"."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from clearing.statements import reconciliation, suspense
from clearing.statements.models import BankLine, Statement
from clearing.statements.payers import PURPOSES
from clearing.transfers.models import Payout
from core.api.fields import ByCode, ById, MoneyField, ShownText
from core.api.views import StaffRows
from core.roles import Role
from members.models import Entry, Invoice, Member


class BankStatementSerializer(serializers.ModelSerializer[Statement]):
    format = serializers.CharField()

    class Meta:
        model = Statement
        fields = ["id", "format", "first_day", "last_day", "opening", "closing", "loaded_at"]


class BankLineSerializer(serializers.ModelSerializer[BankLine]):
    member = serializers.CharField(source="member.code", allow_null=True)
    state = serializers.CharField(help_text=", ".join(BankLine.State.values))
    outcome = ShownText()

    class Meta:
        model = BankLine
        fields = [
            *("id", "day", "received_at", "amount", "held", "party", "bin", "iban", "purpose"),
            *("reference", "number", "is_reversal", "member", "state", "outcome"),
        ]


class LineAssignmentSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(max_length=100, help_text="Sending a key again changes nothing.")
    member = ByCode(Member.objects.all())
    purpose = serializers.RegexField(f"^({'|'.join(dict(PURPOSES))})$")
    amount = MoneyField(required=False)
    fund = serializers.CharField(max_length=20, required=False)
    invoice = ById(Invoice.objects.all(), required=False)


class LineReasonSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=300)


class LineEntriesSerializer(serializers.Serializer[Any]):
    entries = serializers.ListField(child=ById(Entry.objects.all()), max_length=1000)


class LinePayoutSerializer(serializers.Serializer[Any]):
    payout = serializers.RegexField(r"^TR-[0-9]{6,9}-[0-9]{1,3}$")

    def validate_payout(self, reference: str) -> Payout:
        _prefix, order, line = reference.split("-")
        payout = Payout.objects.filter(order=int(order), line=int(line)).first()
        if payout is None:
            self.fields["payout"].fail("invalid")
        return payout


class DifferenceItemSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    cause = ShownText()
    detail = ShownText()
    amount = MoneyField()


class ReconciliationSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    bank = MoneyField()
    ledger = MoneyField()
    difference = MoneyField()
    items = DifferenceItemSerializer(many=True)


class BankStatements(StaffRows):
    """For staff: the correspondent account's statements, the newest first."""

    queryset = Statement.objects.all()
    serializer_class = BankStatementSerializer

    @extend_schema(responses=ReconciliationSerializer)
    @action(["get"], detail=True)
    def reconciliation(self, request: Request, pk: str) -> Response:
        """The closing balance against the ledger. 404 if the statement has none."""
        if found := reconciliation.reconcile(self.get_object()):
            return Response(ReconciliationSerializer(found).data)
        raise Http404


class BankLines(StaffRows):
    """For staff: each movement at the bank, once, and what became of it."""

    queryset = BankLine.objects.select_related("member")
    serializer_class = BankLineSerializer
    write_roles = [Role.CLEARING]

    @extend_schema(parameters=[OpenApiParameter("state", enum=BankLine.State.values)])
    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        if state := request.query_params.get("state"):
            state = serializers.ChoiceField(BankLine.State.values).run_validation(state)
            self.queryset = self.queryset.filter(state=state)
        return super().list(request, *args, **kwargs)

    @extend_schema(request=LineAssignmentSerializer)
    @action(["post"], detail=True)
    def assign(self, request: Request, pk: str) -> Response:
        """Credits all or part of a payment in suspense to a member."""

        def assign(line: BankLine, key: str, **entries: Any) -> BankLine:
            return suspense.assign(line, suspense.target(line, **entries), key)

        return self.act(assign, LineAssignmentSerializer)

    @extend_schema(request=LineReasonSerializer)
    @action(["post"], detail=True, url_path="return")
    def send_back(self, request: Request, pk: str) -> Response:
        """Books the return to the payer of what is still in suspense."""
        return self.act(suspense.send_back, LineReasonSerializer)

    @extend_schema(request=LineEntriesSerializer)
    @action(["post"], detail=True)
    def match(self, request: Request, pk: str) -> Response:
        """Says that these journal entries already stand for the line."""
        return self.act(suspense.match, LineEntriesSerializer)

    @extend_schema(request=LinePayoutSerializer)
    @action(["post"], detail=True, url_path="came-back")
    def came_back(self, request: Request, pk: str) -> Response:
        """Says that the payment is a payout that came back."""
        return self.act(suspense.assign_to_payout, LinePayoutSerializer)

    @extend_schema(request=LineReasonSerializer)
    @action(["post"], detail=True)
    def repeat(self, request: Request, pk: str) -> Response:
        """Says that another statement has already brought the line."""
        return self.act(suspense.dismiss, LineReasonSerializer)


router = SimpleRouter()
router.register("bank-statements", BankStatements, basename="bank-statement")
router.register("bank-lines", BankLines, basename="bank-line")
urlpatterns = router.urls
