from django.urls import path

from dispatch.web.campaigns import views

urlpatterns = [
    path("campaigns/", views.campaigns, name="campaigns"),
    path("campaigns/template.<slug:file_format>", views.download_template, name="campaign-template"),
    path("campaigns/<int:pk>/", views.campaign, name="campaign"),
    path("campaigns/<int:pk>/change", views.change, name="change-campaign"),
    path("campaigns/<int:pk>/tick", views.tick, name="tick-task"),
    path("campaigns/<int:pk>/export.xlsx", views.workbook, name="campaign-workbook"),
]
