from django.contrib.auth import views as auth
from django.urls import URLPattern, URLResolver, include, path

from dispatch.web import (
    account,
    alarms,
    camera,
    compare,
    downloads,
    foresight,
    history,
    lists,
    notifications,
    passwords,
    probes,
    reports,
    runs,
    start,
    statement,
)
from dispatch.web.ahead import urls as ahead
from dispatch.web.board import urls as board
from dispatch.web.campaigns import urls as campaigns
from dispatch.web.imports import views as imports
from dispatch.web.phone import urls as phone
from dispatch.web.setup import urls as setup

day = [
    path("compare/", compare.compare, name="compare"),
    path("what-if/", foresight.what_if, name="what-if"),
]
region: list[URLPattern | URLResolver] = [
    path("", start.region_home, name="region"),
    path("start/", start.checklist, name="checklist"),
    *setup.urlpatterns,
    *board.urlpatterns,
    *ahead.urlpatterns,
    *campaigns.urlpatterns,
    *phone.in_region,
    path("day/<date:day>/", include(day)),
    path("plans/<int:pk>/export.<slug:file_format>", downloads.export_plan, name="export-plan"),
    path("runs/<int:pk>", runs.status, name="run"),
    path("runs/<int:pk>/cancel", runs.cancel, name="cancel-run"),
    path("cameras/", lists.cameras, name="cameras"),
    path("cameras/suggest", lists.suggest_cameras, name="suggest-cameras"),
    path("cameras/<int:pk>/", camera.camera, name="camera"),
    path("cameras/<int:pk>/excuse", camera.excuse, name="excuse"),
    path("excuses/<int:pk>", camera.change_excuse, name="change-excuse"),
    path("faults/", lists.faults, name="faults"),
    path("faults/<int:pk>/reopen", lists.reopen, name="reopen-fault"),
    path("alarms/", alarms.alarm_names, name="alarm-names"),
    path("history/<slug:kind>/", history.history, name="history"),
    path("import/", imports.choose_file, name="import"),
    path("import/<int:pk>/", imports.review, name="upload"),
    path("import/<int:pk>/undo", imports.undo, name="undo-import"),
    path("import/<slug:kind>.<slug:file_format>", imports.download_template, name="import-template"),
    path("export/<slug:kind>.<slug:file_format>", downloads.export, name="export"),
    path("reports/", reports.reports, name="reports"),
    path("reports/<slug:name>.<slug:file_format>", reports.download, name="download-report"),
    path("reports/technicians/", reports.technicians, name="technician-report"),
    path("statement/", statement.statement, name="statement"),
    path("statement/sheet/", statement.sheet, name="statement-sheet"),
    path("statement.xlsx", statement.workbook, name="statement-workbook"),
    path("statement/close", statement.close, name="close-month"),
    path("forecast/", foresight.expected_faults, name="forecast"),
    path("simulation/", foresight.simulation, name="simulation"),
]

urlpatterns = [
    path("", start.home, name="home"),
    path("new-region/", start.new_region, name="new-region"),
    path("r/<slug:region>/", include(region)),
    *phone.in_site,
    path("login/", account.LoginView.as_view(), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("account/", account.account, name="account"),
    path("account/password/", passwords.ChangeView.as_view(), name="change-password"),
    path("account/email/", passwords.change_address, name="change-address"),
    path("login/forgot/", passwords.AskingView.as_view(), name="forgot-password"),
    path("login/reset/<uidb64>/<token>/", passwords.ResetView.as_view(), name="reset-password"),
    path("account/tokens/<int:pk>/revoke", account.revoke_token, name="revoke-token"),
    path("account/subscribe", notifications.subscribe, name="subscribe"),
    path("account/unsubscribe", notifications.unsubscribe, name="unsubscribe"),
    path("account/alerts", notifications.alerts, name="choose-alerts"),
    path("notifications.js", notifications.worker, name="push-worker"),
    path("language/", account.choose_language, name="language"),
    path("healthz", probes.healthz, name="healthz"),
    path("status", probes.status, name="status"),
]
