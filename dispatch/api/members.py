"""A region's logins and their tokens, for its administrators."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound, PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from dispatch.access import ADMINISTER
from dispatch.api.base import RegionalFilter, RegionalViewSet, RegionField, RowSerializer
from dispatch.api.serializers import Plain
from dispatch.models import Membership
from dispatch.work import accounts


class TokenSerializer(Plain):
    id = serializers.IntegerField()
    name = serializers.CharField()
    alarms_only = serializers.BooleanField()
    created_at = serializers.DateTimeField()


class MemberSerializer(RowSerializer):
    region = RegionField()
    user = serializers.CharField()
    tokens = serializers.SerializerMethodField(help_text="Those that have not been revoked.")

    class Meta:
        model = Membership
        fields = ("id", "region", "user", "role", "tokens")

    @extend_schema_field(TokenSerializer(many=True))
    def get_tokens(self, membership: Membership) -> Any:
        with timezone.override(membership.region.zone):
            return TokenSerializer(accounts.tokens_of(membership.user), many=True).data


class ReadmittingSerializer(Plain):
    region = RegionField(required=False)
    user = serializers.CharField(max_length=150, help_text="The username.")


class Members(mixins.ListModelMixin, mixins.DestroyModelMixin, RegionalViewSet):
    """Deleting one takes the login out of that region alone."""

    queryset = Membership.objects.select_related("region", "user").order_by("pk")
    serializer_class, filterset_class, read_roles = MemberSerializer, RegionalFilter, ADMINISTER

    @extend_schema(request=ReadmittingSerializer, responses={201: MemberSerializer})
    def create(self, request: Request) -> Response:
        """Lets a login back in that was removed from the region."""
        given = self.given(ReadmittingSerializer)
        membership = accounts.readmit(given["region"], given["user"])
        return Response(self.get_serializer(membership).data, status.HTTP_201_CREATED)

    def perform_destroy(self, instance: Membership) -> None:
        accounts.remove_member(instance, self.request.user)

    @extend_schema(parameters=[OpenApiParameter("token", int, OpenApiParameter.PATH)], responses={204: None})
    @action(["DELETE"], detail=True, url_path=r"tokens/(?P<token>\d{1,18})")
    def revoke(self, request: Request, pk: str, token: str) -> Response:
        """Revokes a token. 403 if its login also has powers outside your regions."""
        user = self.get_object().user
        if not accounts.managed_by(request.user).filter(pk=user.pk).exists():
            raise PermissionDenied
        if not accounts.revoke(accounts.tokens_of(user).filter(pk=token)):
            raise NotFound(_("This token is unknown, or has been revoked."))
        return Response(status=status.HTTP_204_NO_CONTENT)
