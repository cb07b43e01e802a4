from django.urls import path

from dispatch.web.setup import member, views

urlpatterns = [
    path("team/", views.team, name="team"),
    path("team/add/", views.technician, name="add-technician"),
    path("team/<int:pk>/", views.technician, name="edit-technician"),
    path("team/logins/<int:pk>/", member.member, name="member"),
    path("team/logins/readmit", member.readmit, name="readmit"),
    path("terms/", views.terms, name="terms"),
]
