from django.urls import include, path, register_converter

from dispatch.links import DateConverter
from dispatch.web.board import actions, views

register_converter(DateConverter, "date")

day = [
    path("", views.board, name="board"),
    path("pulse", views.pulse, name="pulse"),
    path("features", views.features, name="features"),
    path("optimize", actions.optimize, name="optimize"),
    path("rush-hours", actions.assume_rush_hours, name="rush-hours"),
    path("manual", actions.begin_manual, name="begin-manual"),
    path("technicians/<int:pk>/off", actions.day_off, name="day-off"),
    path("faults", actions.report_fault, name="report-fault"),
    path("faults/<int:pk>", actions.change_fault, name="change-fault"),
    path("visits/<int:pk>", actions.correct_visit, name="correct-visit"),
]
plan = [
    path("edit", actions.edit, name="edit-plan"),
    path("publish", actions.publish, name="publish"),
    path("submit", actions.submit_manual, name="submit-manual"),
    path("prove", actions.prove, name="prove"),
]
urlpatterns = [path("day/<date:day>/", include(day)), path("plans/<int:pk>/", include(plan))]
