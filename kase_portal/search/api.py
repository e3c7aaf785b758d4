from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import MoneyField, ShownText
from core.api.queries import read_query
from core.api.views import RoleApi
from core.roles import MEMBER_ROLES, STAFF_ROLES
from kase_portal.search.results import LONGEST, search


class SearchQuery(serializers.Serializer[Any]):
    q = serializers.CharField(max_length=LONGEST)


class HitSerializer(serializers.Serializer[Any]):
    kind = ShownText()
    name = ShownText()
    link = serializers.CharField(source="url")
    amount = MoneyField(allow_null=True)


class SearchResultsSerializer(serializers.Serializer[Any]):
    hits = HitSerializer(many=True)
    cut = serializers.ListField(child=serializers.CharField(), help_text="The kinds of which there are more.")


class Search(RoleApi):
    read_roles = (*MEMBER_ROLES, *STAFF_ROLES)
    serializer_class = SearchResultsSerializer

    @extend_schema(
        summary="Find a number, firm, client, series, reference or amount", parameters=[SearchQuery]
    )
    def get(self, request: Request) -> Response:
        user: Any = request.user
        return self.reply(search(read_query(request, SearchQuery)["q"], user))
