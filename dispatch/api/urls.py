from django.urls import include, path
from django.views.generic import TemplateView
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from dispatch.api import (
    ahead,
    alarms,
    campaigns,
    certificates,
    contract,
    faults,
    imports,
    members,
    plans,
    register,
    routines,
    taps,
)

router = SimpleRouter()
router.register("regions", contract.Regions)
router.register("fault-types", contract.FaultTypes)
router.register("earlier-terms", contract.EarlierValues)
router.register("holidays", contract.Holidays)
router.register("excuses", contract.Excuses)
router.register("cameras", register.Cameras)
router.register("traffic", register.Traffic)
router.register("technicians", register.Technicians)
router.register("members", members.Members)
router.register("faults", faults.Faults)
router.register("alarms", alarms.Alarms)
router.register("alarm-names", alarms.AlarmNames)
router.register("imports", imports.Imports)
router.register("plans", plans.Plans)
router.register("runs", plans.Runs)
router.register("stops", plans.Stops)
router.register("weeks", ahead.Weeks, "week")
router.register("shift-advice", ahead.ShiftAdvice, "advice")
router.register("campaigns", campaigns.Campaigns)
router.register("routines", routines.Routines)
router.register("completions", routines.Completions)
router.register("certificates", certificates.Certificates)
router.register("road-taps", taps.RoadTaps)
router.register("stray-taps", taps.StrayTaps)
router.register("photos", taps.Photos)

urlpatterns = [
    path("v1/", include((router.urls, "api"))),
    path("schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path("docs/", TemplateView.as_view(template_name="api.html"), name="api-docs"),
]
