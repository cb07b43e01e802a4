"""Gives plans from release 1.0.0 what later ones are stored with. No figure changes.

Each camera then had one job, which carried its whole loss, and money was the optimizer's figure over the multiplier.
"""

from django.db import migrations
from django.db.models import F


def fill(apps, schema_editor):
    Snapshot, Plan, Stop = (apps.get_model("dispatch", name) for name in ("Snapshot", "Plan", "Stop"))
    type_of = dict(apps.get_model("dispatch", "Fault").objects.values_list("pk", "type"))
    Plan.objects.update(weighted_cost=F("objective"))
    for pk in list(Snapshot.objects.values_list("pk", flat=True)):
        snapshot = Snapshot.objects.get(pk=pk)
        for info, job in zip(snapshot.site_details, snapshot.jobs, strict=True):
            info.update(
                id=info["code"],
                type_ids=list(dict.fromkeys(type_of[fault] for fault in info["faults"] if fault in type_of)),
                share=1.0,
                rate=job["weight"] / info["multiplier"],
                late_rate=job.get("late_weight", 0) / info["multiplier"],
                defer_loss=job.get("defer_cost", 0) / info["multiplier"],
            )
        snapshot.basis = basis_of(snapshot)
        snapshot.save(update_fields=["site_details", "basis"])
        infos = {info["code"]: info for info in snapshot.site_details}
        stops = list(Stop.objects.filter(route__plan__snapshot=pk))
        for stop in stops:
            stop.job, stop.faults, stop.types = stop.code, infos[stop.code]["faults"], infos[stop.code]["type_ids"]
        Stop.objects.bulk_update(stops, ["job", "faults", "types"], batch_size=200)
    for draft in Plan.objects.filter(state="draft").only("region", "date", "created_at"):
        before = Plan.objects.filter(region=draft.region_id, date=draft.date, published_at__lte=draft.created_at)
        Plan.objects.filter(pk=draft.pk).update(based_on=before.order_by("published_at").last())


def basis_of(snapshot):
    """As much as the stored problem shows. What it does not show is not compared."""

    def moment(minute):
        return round(snapshot.origin.timestamp() + 60 * minute)

    repairs = {}
    for info, job in zip(snapshot.site_details, snapshot.jobs, strict=True):
        known = {"code": info["code"], "position": snapshot.places[info["place"]]}
        if len(info["type_ids"]) == 1:
            known["priority"] = info["priority"]
            known["deadline"] = moment(job["deadline"]) if job.get("deadline") else None
        repairs.update({f"{info['camera']}:{kind}": known for kind in info["type_ids"]})
    return {
        "repairs": repairs,
        "workdays": {
            str(crew["technician"]): {"name": crew["name"], "end": moment(crew["shift"][1])}
            for crew in snapshot.team_details
        },
        "learned_by": snapshot.origin.isoformat(),
        "latest_fault": max((fault for info in snapshot.site_details for fault in info["faults"]), default=0),
    }


class Migration(migrations.Migration):
    dependencies = [("dispatch", "0003_jobs_and_undo")]
    operations = [migrations.RunPython(fill)]
