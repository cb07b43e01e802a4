from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("", include("dispatch.web.urls")),
    path("api/", include("dispatch.api.urls")),
    path("admin/", admin.site.urls),
]
handler500 = "dispatch.web.failures.server_error"
