from django.urls import path

from dispatch.web.ahead import routines, shifts, tasks, verifications, week

urlpatterns = [
    path("week/", week.week, name="week"),
    path("planned-work/", tasks.planned_work, name="planned-work"),
    path("planned-work/add/", routines.routine, name="add-routine"),
    path("planned-work/<int:pk>/", routines.routine, name="edit-routine"),
    path("planned-work/<int:pk>/cameras/<int:camera>", tasks.change_task, name="change-task"),
    path("planned-work/done/<int:pk>/withdraw", tasks.withdraw, name="withdraw-completion"),
    path("verifications/", verifications.verifications, name="verifications"),
    path("cameras/<int:pk>/certificate", verifications.enter, name="enter-certificate"),
    path("certificates/<int:pk>/withdraw", verifications.withdraw, name="withdraw-certificate"),
    path("shifts/", shifts.shifts, name="shifts"),
    path("shifts/apply", shifts.apply, name="apply-roster"),
]
