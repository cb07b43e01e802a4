from django.urls import URLPattern, URLResolver, include, path, register_converter

from dispatch.links import DateConverter
from dispatch.web import fault
from dispatch.web.board import actions, editing, pilot, views

register_converter(DateConverter, "date")

day = [
    path("", views.board, name="board"),
    path("pulse", views.pulse, name="pulse"),
    path("features", views.features, name="features"),
    path("optimize", actions.optimize, name="optimize"),
    path("rush-hours", actions.assume_rush_hours, name="rush-hours"),
    path("forget-travel", actions.forget_travel, name="forget-travel"),
    path("autopilot", pilot.pause, name="pause-autopilot"),
    path("invented-alarm", pilot.send_invented_alarm, name="invented-alarm"),
    path("manual", actions.begin_manual, name="begin-manual"),
    path("technicians/<int:pk>/off", actions.day_off, name="day-off"),
    path("technicians/<int:pk>/hours", actions.change_hours, name="change-hours"),
    path("faults", actions.report_fault, name="report-fault"),
    path("faults/<int:pk>", actions.change_fault, name="change-fault"),
    path("visits/<int:pk>", actions.correct_visit, name="correct-visit"),
    path("stops/<int:pk>/put-off", actions.put_off_stop, name="put-off-stop"),
]
plan = [
    path("edit", editing.edit, name="edit-plan"),
    path("discard", editing.discard, name="discard-plan"),
    path("give", editing.give, name="give-fault"),
    path("fill", editing.fill, name="fill-manual"),
    path("offers", editing.offers, name="offers"),
    path("publish", actions.publish, name="publish"),
    path("undo", pilot.undo, name="undo-autopilot"),
    path("submit", actions.submit_manual, name="submit-manual"),
    path("prove", actions.prove, name="prove"),
]
urlpatterns: list[URLPattern | URLResolver] = [
    path("day/<date:day>/", include(day)),
    path("plans/<int:pk>/", include(plan)),
    path("faults/<int:pk>/", fault.fault, name="fault"),
]
