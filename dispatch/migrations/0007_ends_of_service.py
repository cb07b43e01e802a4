"""Finds in their history when cameras were taken out of service. One that never was in service gets no date."""

from django.db import migrations


def fill(apps, schema_editor):
    Camera, Version = (apps.get_model("dispatch", name) for name in ("Camera", "HistoricalCamera"))
    for pk in list(Camera.objects.filter(active=False).values_list("pk", flat=True)):
        versions = Version.objects.filter(id=pk).order_by("history_date", "history_id")
        if served := versions.filter(active=True).last():
            ended = versions.filter(active=False, history_date__gte=served.history_date).first()
            Camera.objects.filter(pk=pk).update(out_of_service_at=ended and ended.history_date)


class Migration(migrations.Migration):
    dependencies = [("dispatch", "0006_contract")]
    operations = [migrations.RunPython(fill)]
