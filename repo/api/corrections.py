"""Staff prepare a correction here. A colleague reads its effect and decides on it under /approvals/."""

from dataclasses import replace
from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from core.api.views import RoleApi
from members.approvals.api import ApprovalSerializer
from members.approvals.models import Approval
from repo.api.base import day, fine, valid
from repo.api.market import BondTermsSerializer
from repo.api.outside import DepositoryReportSerializer
from repo.corrections import depository, issuers
from repo.market import bonds, prices
from repo.models import CorporateAction
from repo.settlement import reports


class RepoCorrectionSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=300)
    key = serializers.CharField(
        max_length=100, default="", help_text="Sending it again returns the first result."
    )


class ReportCorrectionSerializer(RepoCorrectionSerializer, DepositoryReportSerializer):
    outcome = serializers.ChoiceField(depository.OUTCOMES, help_text="`awaiting` withdraws the report.")
    instruction = serializers.CharField(max_length=20, required=False)
    deal = serializers.CharField(
        max_length=20, required=False, help_text="In place of `instruction`, for a leg that failed with none."
    )

    def validate(self, entries: dict[str, Any]) -> dict[str, Any]:
        if ("instruction" in entries) == ("deal" in entries):
            raise serializers.ValidationError({"instruction": _("Name either the instruction or the deal.")})
        return entries


class PaymentWithdrawalSerializer(RepoCorrectionSerializer):
    action = serializers.IntegerField(
        min_value=1, max_value=10**18, help_text="Its id among a security's `actions`."
    )


class PaymentCorrectionSerializer(PaymentWithdrawalSerializer):
    day = day(required=False)
    per_security = fine(required=False)
    withholding_pct = fine(required=False)


class TermsCorrectionSerializer(RepoCorrectionSerializer, BondTermsSerializer):
    security = serializers.CharField(max_length=20, help_text="Its code or ISIN.")


def _prepared(approval: Approval) -> Response:
    return Response(ApprovalSerializer(approval).data, status.HTTP_201_CREATED)


class Corrections(viewsets.ViewSetMixin, RoleApi):
    write_roles = issuers.KEEPERS

    @extend_schema(request=ReportCorrectionSerializer, responses={201: ApprovalSerializer})
    @action(["post"], detail=False, write_roles=depository.REPORT.roles)
    def report(self, request: Any) -> Response:
        """Corrects or withdraws the depository's report on an instruction, or a leg's failure with none."""
        entries = valid(ReportCorrectionSerializer, request.data)
        reason, key = entries.pop("reason"), entries.pop("key")
        row = (
            reports.find_deal(entries.pop("deal"))
            if "deal" in entries
            else reports.find_instruction(entries.pop("instruction"))
        )
        return _prepared(depository.prepare(row, request.user, depository.Report(**entries), reason, key))

    @extend_schema(request=PaymentCorrectionSerializer, responses={201: ApprovalSerializer})
    @action(["post"], detail=False)
    def payment(self, request: Any) -> Response:
        """Corrects an issuer's payment. What is left out stays as it is."""
        entries = valid(PaymentCorrectionSerializer, request.data)
        row = get_object_or_404(CorporateAction, pk=entries.pop("action"))
        reason, key = entries.pop("reason"), entries.pop("key")
        payment = replace(issuers.Payment.of(row), **entries)
        return _prepared(issuers.prepare_payment(row, request.user, payment, reason, key))

    @extend_schema(request=PaymentWithdrawalSerializer, responses={201: ApprovalSerializer})
    @action(["post"], detail=False, url_path="payment-withdrawal")
    def payment_withdrawal(self, request: Any) -> Response:
        """Withdraws an issuer's payment."""
        entries = valid(PaymentWithdrawalSerializer, request.data)
        row = get_object_or_404(CorporateAction, pk=entries.pop("action"))
        return _prepared(issuers.prepare_payment(row, request.user, None, **entries))

    @extend_schema(request=TermsCorrectionSerializer, responses={201: ApprovalSerializer})
    @action(["post"], detail=False, url_path="bond-terms")
    def bond_terms(self, request: Any) -> Response:
        """Corrects bond terms that deals rest on."""
        entries = valid(TermsCorrectionSerializer, request.data)
        row, reason, key = (
            prices.find_security(entries.pop("security")),
            entries.pop("reason"),
            entries.pop("key"),
        )
        return _prepared(issuers.prepare_terms(row, request.user, bonds.checked(**entries), reason, key))
