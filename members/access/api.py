"""Who the caller is, their tokens, and their firm's users. No token can make a token or a signatory."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.views import MemberApi, RoleApi
from core.roles import MEMBER_ROLES, SIGNATORIES, Role
from members.access import approvals, people, tokens
from members.access.models import ApiToken
from members.approvals.api import ApprovalSerializer
from members.approvals.models import Approval
from members.models import User


class UserSerializer(serializers.ModelSerializer[User]):
    member = serializers.CharField(source="member.code", read_only=True, allow_null=True)

    class Meta:
        model = User
        fields = ["id", "username", "first_name", "last_name", "email", "member", "roles", "is_active"]


class RolesSerializer(serializers.Serializer[Any]):
    roles = serializers.ListField(
        child=serializers.ChoiceField([role.value for role in MEMBER_ROLES if role not in SIGNATORIES]),
        min_length=1,
        max_length=len(MEMBER_ROLES),
        help_text="Signatories are appointed on the People page only.",
    )


class InvitationSerializer(RolesSerializer):
    username = serializers.CharField(max_length=100)
    email = serializers.EmailField(max_length=254)
    first_name = serializers.CharField(max_length=150, default="", allow_blank=True)
    last_name = serializers.CharField(max_length=150, default="", allow_blank=True)


class InvitedSerializer(serializers.Serializer[Any]):
    user = UserSerializer()
    link = serializers.CharField(allow_blank=True, help_text="To pass on, if no e-mail could be sent.")


class TokenSerializer(serializers.ModelSerializer[ApiToken]):
    class Meta:
        model = ApiToken
        exclude = ["user", "digest"]


@extend_schema(summary="The caller, with the roles that this request has")
class Me(RoleApi, generics.RetrieveAPIView[User]):
    read_roles = Role.values
    serializer_class = UserSerializer

    def get_object(self) -> Any:
        return self.request.user


class OwnTokens(RoleApi):
    read_roles = write_roles = Role.values
    serializer_class = TokenSerializer

    def get_queryset(self) -> QuerySet[ApiToken]:
        return ApiToken.objects.filter(user_id=self.request.user.pk or 0)


@extend_schema(summary="The caller's tokens")
class TokenList(OwnTokens, generics.ListAPIView[ApiToken]):
    pass


class RevokeToken(OwnTokens):
    @extend_schema(summary="Revoke one of the caller's tokens", request=None)
    def post(self, request: Request, pk: int) -> Response:
        tokens.revoke(self.get_object())
        return Response(self.get_serializer(self.get_object()).data)


class FirmUsers(MemberApi):
    read_roles = write_roles = [Role.MEMBER_ADMIN]
    queryset = User.objects.select_related("member")
    serializer_class = UserSerializer


class UserList(FirmUsers, generics.ListAPIView[User]):
    """The firm's users."""

    @extend_schema(summary="Invite a user", request=InvitationSerializer, responses={201: InvitedSerializer})
    def post(self, request: Any) -> Response:
        entries = InvitationSerializer(data=request.data)
        entries.is_valid(raise_exception=True)
        user = people.invite(request.user, self.member, **entries.validated_data)
        link = people.send_password_link(request.user, user)
        return Response(InvitedSerializer({"user": user, "link": link}).data, 201)


class UserRoles(FirmUsers):
    @extend_schema(summary="Replace a user's roles", request=RolesSerializer)
    def put(self, request: Any, pk: int) -> Response:
        entries = RolesSerializer(data=request.data)
        entries.is_valid(raise_exception=True)
        user = people.set_roles(request.user, self.get_object(), **entries.validated_data)
        return Response(self.get_serializer(user).data)


class CloseAccess(FirmUsers):
    @extend_schema(summary="Close a user's access", request=None)
    def post(self, request: Any, pk: int) -> Response:
        return Response(self.get_serializer(people.set_active(request.user, self.get_object(), False)).data)


@extend_schema(summary="Changes to the firm's users that need a second person, newest first")
class UserChanges(MemberApi, generics.ListAPIView[Approval]):
    read_roles = [Role.MEMBER_ADMIN]
    queryset = Approval.objects.none()
    serializer_class = ApprovalSerializer

    def get_queryset(self) -> QuerySet[Approval]:
        return approvals.of_firm(self.member).select_related("prepared_by", "decided_by")


urlpatterns = [
    path("me/", Me.as_view(), name="me"),
    path("tokens/", TokenList.as_view(), name="tokens"),
    path("tokens/<int:pk>/revoke/", RevokeToken.as_view(), name="revoke_token"),
    path("users/", UserList.as_view(), name="users"),
    path("users/changes/", UserChanges.as_view(), name="user_changes"),
    path("users/<int:pk>/roles/", UserRoles.as_view(), name="user_roles"),
    path("users/<int:pk>/close/", CloseAccess.as_view(), name="close_user"),
]
