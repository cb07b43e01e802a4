from django.contrib.admin.apps import SimpleAdminConfig


class RegionalAdminConfig(SimpleAdminConfig):
    default_site = "dispatch.admin.site.RegionalAdminSite"

    def ready(self) -> None:
        from dispatch.admin import cameras, faults, people, plans, regions  # noqa: F401

        super().ready()
